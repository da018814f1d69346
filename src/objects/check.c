/* Checks values against expanded schemas. */
#include "base/value.h"
#include "objects/schema.h"

#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): as deep as the schema, which is limited. */

/* Where in the value the check is, innermost first. */
typedef struct Path {
    const struct Path *up;
    const char *name; /* NULL for an element of an array. */
    size_t index;
} Path;

static void write_path(const Path *path, GString *out)
{
    if (!path) {
        g_string_append(out, "value");
        return;
    }
    write_path(path->up, out);
    if (path->name)
        g_string_append_printf(out, ".%s", path->name);
    else
        g_string_append_printf(out, "[%zu]", path->index);
}

G_GNUC_PRINTF(3, 4)
static bool refuse(const Path *path, GError **error, const char *format, ...)
{
    if (!error)
        return false;
    g_autoptr(GString) message = g_string_new(NULL);
    write_path(path, message);
    g_string_append_c(message, ' ');
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(message, format, arguments);
    va_end(arguments);
    g_set_error_literal(error, DAIS_ERROR, DAIS_ERROR_INVALID, message->str);
    return false;
}

/* A long double holds every double and every 64-bit integer exactly. */
static long double exactly(const json_t *number)
{
    return json_is_integer(number) ? (long double)json_integer_value(number)
                                   : json_real_value(number);
}

static bool same(const json_t *a, const json_t *b)
{
    return json_is_number(a) && json_is_number(b) ? exactly(a) == exactly(b) : json_equal(a, b);
}

static const struct {
    const char *keyword;
    unsigned applies_to;
    int side; /* -1 for a lower bound. */
    bool exclusive;
    const char *complaint;
} BOUNDS[] = {
    {"minimum", DAIS_JSON_NUMBER, -1, false, "is below its minimum,"},
    {"maximum", DAIS_JSON_NUMBER, 1, false, "is above its maximum,"},
    {"exclusiveMinimum", DAIS_JSON_NUMBER, -1, true, "is not above"},
    {"exclusiveMaximum", DAIS_JSON_NUMBER, 1, true, "is not below"},
    {"minLength", DAIS_JSON_STRING, -1, false, "has fewer characters than"},
    {"maxLength", DAIS_JSON_STRING, 1, false, "has more characters than"},
    {"minItems", DAIS_JSON_ARRAY, -1, false, "has fewer elements than"},
    {"maxItems", DAIS_JSON_ARRAY, 1, false, "has more elements than"},
    {"minProperties", DAIS_JSON_OBJECT, -1, false, "has fewer members than"},
    {"maxProperties", DAIS_JSON_OBJECT, 1, false, "has more members than"},
};

static long double measure(const json_t *value)
{
    if (json_is_string(value))
        return g_utf8_strlen(json_string_value(value), -1);
    return json_is_number(value) ? exactly(value)
                                 : json_array_size(value) + json_object_size(value);
}

static bool check_bounds(const json_t *schema, const json_t *value, const Path *path,
                         GError **error)
{
    const unsigned type = dais_json_type_of(value);
    for (size_t i = 0; i < G_N_ELEMENTS(BOUNDS); i++) {
        const json_t *bound =
            type & BOUNDS[i].applies_to ? json_object_get(schema, BOUNDS[i].keyword) : NULL;
        /* Draft 4 has a flag beside the plain bound instead. */
        if (json_is_true(bound))
            bound = json_object_get(schema, BOUNDS[i].side < 0 ? "minimum" : "maximum");
        if (!json_is_number(bound))
            continue;
        const long double beyond = (measure(value) - exactly(bound)) * BOUNDS[i].side;
        char text[DAIS_DOUBLE_TEXT_SIZE];
        if (beyond > 0 || (beyond == 0 && BOUNDS[i].exclusive))
            return refuse(path, error, "%s %s", BOUNDS[i].complaint,
                          dais_double_format(json_number_value(bound), text));
    }
    return true;
}

static bool check_choices(const json_t *schema, const json_t *value, const Path *path,
                          GError **error)
{
    const json_t *only = json_object_get(schema, "const"),
                 *choices = json_object_get(schema, "enum");
    bool listed = !choices || json_is_null(value); /* Whether null may be is up to `type`. */
    for (size_t i = 0; !listed && i < json_array_size(choices); i++)
        listed = same(json_array_get(choices, i), value);
    if (listed && (!only || same(only, value)))
        return true;
    g_autofree char *allowed = dais_document_text(listed ? only : choices);
    return refuse(path, error, listed ? "is not %s" : "is not one of %s", allowed);
}

static bool check(const json_t *schema, const json_t *value, const Path *path, GError **error);

static bool check_object(const json_t *schema, const json_t *value, const Path *path,
                         GError **error)
{
    const json_t *fields = json_object_get(schema, "properties");
    const json_t *required = json_object_get(schema, "required");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        /* To i3X, a nullable field that is absent is null. */
        const json_t *field = name ? json_object_get(fields, name) : NULL;
        if (name && !json_object_get(value, name) &&
            !(json_object_get(field, "type") && dais_schema_types(field) & DAIS_JSON_NULL))
            return refuse(&(Path){path, name, 0}, error, "is required");
    }
    const char *name = NULL;
    json_t *member = NULL;
    json_object_foreach((json_t *)value, name, member) {
        const json_t *field = json_object_get(fields, name);
        if (!check(field ? field : json_object_get(schema, "additionalProperties"), member,
                   &(Path){path, name, 0}, error))
            return false;
    }
    return true;
}

static bool check_combinations(const json_t *schema, const json_t *value, const Path *path,
                               GError **error)
{
    const json_t *all = json_object_get(schema, "allOf");
    for (size_t i = 0; i < json_array_size(all); i++)
        if (!check(json_array_get(all, i), value, path, error))
            return false;
    for (int one = 0; one < 2; one++) {
        const json_t *parts = json_object_get(schema, one ? "oneOf" : "anyOf");
        size_t fitting = 0;
        for (size_t i = 0; i < json_array_size(parts); i++)
            fitting += check(json_array_get(parts, i), value, path, NULL);
        if (parts && (fitting == 0 || (one && fitting > 1)))
            return refuse(path, error, "fits %zu of the choices in %s", fitting,
                          one ? "oneOf" : "anyOf");
    }
    return true;
}

static bool check(const json_t *schema, const json_t *value, const Path *path, GError **error)
{
    if (!json_is_object(schema))
        return !json_is_false(schema) || refuse(path, error, "is not declared by the type");
    const unsigned types = dais_schema_types(schema), type = dais_json_type_of(value);
    if (!(types & type))
        return refuse(path, error, "must be of type %s, not %s", dais_json_type_name(types),
                      dais_json_type_name(type));
    if (!check_bounds(schema, value, path, error) || !check_choices(schema, value, path, error) ||
        (json_is_object(value) && !check_object(schema, value, path, error)))
        return false;
    for (size_t i = 0; i < json_array_size(value); i++)
        if (!check(json_object_get(schema, "items"), json_array_get(value, i),
                   &(Path){path, NULL, i}, error))
            return false;
    return check_combinations(schema, value, path, error);
}

bool dais_schema_check(const json_t *schema, const json_t *value, GError **error)
{
    return check(schema, value, NULL, error);
}

/* NOLINTEND(misc-no-recursion) */
