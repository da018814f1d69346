#include "base/json_out.h"

#include <math.h>
#include <string.h>

/* g_string_append_len, less the call and the checks when there is room. */
static inline void append(GString *out, const char *bytes, size_t size)
{
    if (out->len + size >= out->allocated_len) {
        g_string_append_len(out, bytes, (gssize)size);
        return;
    }
    memcpy(out->str + out->len, bytes, size);
    out->len += size;
    out->str[out->len] = '\0';
}

static void start(GString *out, const char *key)
{
    const char last = (char)(out->len > 0 ? out->str[out->len - 1] : '\n');
    if (last != '{' && last != '[' && last != ':' && last != ',' && last != ' ' && last != '\n')
        g_string_append_c(out, ',');
    if (key) {
        g_string_append_c(out, '"');
        append(out, key, strlen(key));
        append(out, "\":", 2);
    }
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
    append(out, json, strlen(json));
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
        append(out, text, plain);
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
    dais_json_string(out, key, dais_time_format(time, text));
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
    if (!bare)
        g_string_append_c(out, '"');
    dais_value_format(value, out);
    if (!bare)
        g_string_append_c(out, '"');
}
