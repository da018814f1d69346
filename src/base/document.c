#include "base/document.h"

#include "base/json_out.h"

#include <string.h>

/* NOLINTNEXTLINE(misc-no-recursion): Jansson limits the depth of what it reads. */
void dais_document_write(const json_t *json, GString *out)
{
    const char *name = NULL;
    json_t *member = NULL;
    size_t index = 0;
    switch (json ? json_typeof(json) : JSON_NULL) {
    case JSON_OBJECT:
        dais_json_open(out, NULL, '{');
        json_object_foreach((json_t *)json, name, member) {
            dais_json_name(out, name);
            dais_document_write(member, out);
        }
        dais_json_close(out, '}');
        break;
    case JSON_ARRAY:
        dais_json_open(out, NULL, '[');
        json_array_foreach(json, index, member) {
            dais_document_write(member, out);
        }
        dais_json_close(out, ']');
        break;
    case JSON_STRING:
        dais_json_string(out, NULL, json_string_value(json));
        break;
    case JSON_INTEGER:
        dais_json_integer(out, NULL, json_integer_value(json));
        break;
    case JSON_REAL: {
        /* With a point, so that it reads back as the real that it is. */
        char text[DAIS_DOUBLE_TEXT_SIZE];
        dais_json_raw(out, NULL, dais_double_format(json_real_value(json), text));
        if (!strpbrk(text, ".e"))
            g_string_append(out, ".0");
        break;
    }
    case JSON_TRUE:
    case JSON_FALSE:
        dais_json_boolean(out, NULL, json_is_true(json));
        break;
    case JSON_NULL:
        dais_json_raw(out, NULL, "null");
        break;
    }
}

char *dais_document_text(const json_t *json)
{
    GString *out = g_string_new(NULL);
    dais_document_write(json, out);
    return g_string_free(out, false);
}
