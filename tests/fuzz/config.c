/* The configuration file. What is read, written out as Notepad would save it, must read the same.
 */
#include "daemon/config.h"
#include "fuzz.h"

#include <string.h>

static bool write_line(const char *section, const char *key, const char *value, void *out,
                       GError **error)
{
    if (!key) {
        g_string_append_printf(out, "[%s]\r\n", section);
        return true;
    }
    g_assert_true(*key && g_utf8_validate(key, -1, NULL) && g_utf8_validate(value, -1, NULL));
    g_assert_cmpuint(dais_config_distance(key, "max-body"), ==,
                     dais_config_distance(key, "MAX_BODY"));
    g_autofree char *quotable = g_strdelimit(g_strdup(value), "\"", '\'');
    g_string_append_printf(out, "%s = \"%s\"\r\n", key, quotable);
    return true;
}

FUZZ(config)
{
    g_autoptr(GString) first = g_string_new("\ufeff\r\n"), second = g_string_new(first->str);
    g_autoptr(GBytes) given = g_bytes_new(text, size);
    g_autoptr(GError) error = NULL;
    if (!dais_config_parse(given, write_line, first, &error)) {
        g_assert_true(g_ascii_isdigit(*error->message) &&
                      g_utf8_validate(error->message, -1, NULL));
        return;
    }
    g_autoptr(GBytes) written = g_bytes_new(first->str, first->len);
    g_assert_true(dais_config_parse(written, write_line, second, NULL));
    g_assert_cmpstr(second->str, ==, first->str);
}
