#include "base/json_out.h"

#include <math.h>
#include <string.h>

static void start(GString *out, const char *key)
{
    const size_t used = out->len, size = key ? strlen(key) : 0;
    const char last = (char)(used > 0 ? out->str[used - 1] : '\n');
    if (used + size + sizeof ",\"\":" > out->allocated_len)
        g_string_set_size(out, used + size + sizeof ",\"\":");
    char *at = out->str + used;
    if (last != '{' && last != '[' && last != ':' && last != ',' && last != ' ' && last != '\n')
        *at++ = ',';
    if (key) {
        *at++ = '"';
        at = mempcpy(at, key, size);
        *at++ = '"';
        *at++ = ':';
    }
    *at = '\0';
    out->len = (size_t)(at - out->str);
}

void dais_json_open(GString *out, const char *key, char bracket)
{
    start(out, key);
    g_string_append_c(out, bracket);
}

void dais_json_close(GString *out, char bracket)
{
    g_string_append_c(out, bracket);
}

void dais_json_raw(GString *out, const char *key, const char *json)
{
    start(out, key);
    dais_json_append(out, json, strlen(json));
}

void dais_json_string(GString *out, const char *key, const char *text)
{
    if (!text) {
        dais_json_raw(out, key, "null");
        return;
    }
    dais_json_open(out, key, '"');
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        dais_json_append(out, text, plain);
        text += plain;
        if (*text == '"' || *text == '\\')
            g_string_append_printf(out, "\\%c", *text++);
        else if (*text)
            g_string_append_printf(out, "\\u%04x", (unsigned)*text++);
    }
    g_string_append_c(out, '"');
}

void dais_json_name(GString *out, const char *name)
{
    dais_json_string(out, NULL, name);
    g_string_append_c(out, ':');
}

void dais_json_integer(GString *out, const char *key, int64_t integer)
{
    dais_json_value(out, key, dais_value_int64(integer));
}

void dais_json_boolean(GString *out, const char *key, bool truth)
{
    dais_json_raw(out, key, truth ? "true" : "false");
}

void dais_json_time(GString *out, const char *key, DaisTime time)
{
    char text[DAIS_TIME_TEXT_SIZE];
    dais_json_open(out, key, '"');
    dais_json_append(out, text, strlen(dais_time_format(time, text)));
    g_string_append_c(out, '"');
}

void dais_json_id(GString *out, const char *key, DaisId id)
{
    char text[DAIS_ID_TEXT_SIZE];
    dais_json_string(out, key, dais_id_format(id, text));
}

void dais_json_value(GString *out, const char *key, DaisValue value)
{
    if (dais_type_is_text(value.type)) {
        dais_json_string(out, key, dais_value_text(value));
        return;
    }
    const bool bare = value.type == DAIS_TYPE_DOUBLE
                          ? isfinite(value.as.real)
                          : dais_type_is_number(value.type) || value.type == DAIS_TYPE_BOOLEAN;
    start(out, key);
    if (bare && value.type == DAIS_TYPE_DOUBLE) {
        char text[DAIS_DOUBLE_TEXT_SIZE];
        dais_json_append(out, text, strlen(dais_double_format(value.as.real, text)));
        return;
    }
    if (!bare)
        g_string_append_c(out, '"');
    dais_value_format(value, out);
    if (!bare)
        g_string_append_c(out, '"');
}
