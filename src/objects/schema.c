/* Expanding schemas and asking about them. Checking values is in check.c. */
#include "objects/schema.h"

#include <math.h>
#include <string.h>

#define MOST_PARTS 50000
#define MOST_DEPTH 64

/* NOLINTBEGIN(misc-no-recursion): expansion bounds the depth of all the rest. */

static const struct {
    const char *name;
    unsigned mask;
} TYPE_NAMES[] = {
    {"boolean", DAIS_JSON_BOOLEAN}, {"integer", DAIS_JSON_INTEGER}, {"number", DAIS_JSON_NUMBER},
    {"string", DAIS_JSON_STRING},   {"array", DAIS_JSON_ARRAY},     {"object", DAIS_JSON_OBJECT},
    {"null", DAIS_JSON_NULL},
};

static const char *const HOLD_ONE[] = {"items", "additionalProperties", NULL};
static const char *const HOLD_LIST[] = {"allOf", "anyOf", "oneOf", NULL};
static const char *const NUMERIC[] = {"minimum",       "maximum",       "minLength",
                                      "maxLength",     "minItems",      "maxItems",
                                      "minProperties", "maxProperties", NULL};
/* These are the keywords that would refuse a value; any other only annotates. */
static const char *const UNENFORCED[] = {"pattern",
                                         "format",
                                         "multipleOf",
                                         "uniqueItems",
                                         "contains",
                                         "prefixItems",
                                         "additionalItems",
                                         "not",
                                         "if",
                                         "patternProperties",
                                         "propertyNames",
                                         "dependencies",
                                         "dependentRequired",
                                         "dependentSchemas",
                                         "unevaluatedProperties",
                                         "unevaluatedItems",
                                         "$dynamicRef",
                                         NULL};

static unsigned mask_named(const char *name)
{
    for (size_t i = 0; name && i < G_N_ELEMENTS(TYPE_NAMES); i++)
        if (strcmp(name, TYPE_NAMES[i].name) == 0)
            return TYPE_NAMES[i].mask;
    return 0;
}

const char *dais_json_type_name(unsigned types)
{
    if ((types & DAIS_JSON_FRACTION) != 0)
        return "number";
    size_t i = 0;
    while (i + 1 < G_N_ELEMENTS(TYPE_NAMES) && !(types & TYPE_NAMES[i].mask))
        i++;
    return TYPE_NAMES[i].name;
}

unsigned dais_json_type_of(const json_t *value)
{
    static const unsigned masks[] = {
        [JSON_OBJECT] = DAIS_JSON_OBJECT, [JSON_ARRAY] = DAIS_JSON_ARRAY,
        [JSON_STRING] = DAIS_JSON_STRING, [JSON_INTEGER] = DAIS_JSON_INTEGER,
        [JSON_REAL] = DAIS_JSON_FRACTION, [JSON_TRUE] = DAIS_JSON_BOOLEAN,
        [JSON_FALSE] = DAIS_JSON_BOOLEAN, [JSON_NULL] = DAIS_JSON_NULL};
    if (json_is_real(value) && json_real_value(value) == floor(json_real_value(value)))
        return DAIS_JSON_INTEGER;
    return value ? masks[json_typeof(value)] : DAIS_JSON_NULL;
}

static unsigned declared_types(const json_t *schema)
{
    const json_t *type = json_object_get(schema, "type");
    unsigned mask = type ? mask_named(json_string_value(type)) : DAIS_JSON_ANY;
    for (size_t i = 0; i < json_array_size(type); i++)
        mask |= mask_named(json_string_value(json_array_get(type, i)));
    return mask | (json_is_true(json_object_get(schema, "nullable")) ? DAIS_JSON_NULL : 0);
}

unsigned dais_schema_types(const json_t *schema)
{
    unsigned mask = json_is_false(schema) ? 0 : declared_types(schema);
    const json_t *choices = json_object_get(schema, "enum");
    unsigned listed = choices && !json_object_get(schema, "type") ? 0 : DAIS_JSON_ANY;
    for (size_t i = 0; i < json_array_size(choices); i++)
        listed |= dais_json_type_of(json_array_get(choices, i));
    mask &= listed;
    for (const char *const *keyword = HOLD_LIST; *keyword; keyword++) {
        const json_t *parts = json_object_get(schema, *keyword);
        unsigned all = DAIS_JSON_ANY, any = parts ? 0 : DAIS_JSON_ANY;
        for (size_t i = 0; i < json_array_size(parts); i++) {
            const unsigned part = dais_schema_types(json_array_get(parts, i));
            all &= part;
            any |= part;
        }
        mask &= keyword == HOLD_LIST ? all : any;
    }
    return mask;
}

void dais_schema_each_part(const json_t *schema, void (*visit)(const json_t *part, void *data),
                           void *data)
{
    const json_t *parts = json_object_get(schema, "allOf");
    for (size_t i = 0; i < json_array_size(parts); i++)
        dais_schema_each_part(json_array_get(parts, i), visit, data);
    visit(schema, data);
}

typedef struct {
    DaisSchemaLookup lookup;
    void *data;
    GPtrArray *open; /* The schemas being expanded, outermost first. */
    unsigned parts;
    GError **error;
} Expander;

static const json_t *follow_pointer(const json_t *root, const char *pointer)
{
    g_auto(GStrv) steps = g_strsplit(pointer, "/", -1);
    for (char **step = steps; root && *step; step++) {
        g_autofree char *decoded = g_uri_unescape_string(*step, NULL);
        g_autoptr(GString) name = g_string_new(decoded ? decoded : *step);
        g_string_replace(name, "~1", "/", 0);
        g_string_replace(name, "~0", "~", 0);
        if (step != steps)
            root = json_is_array(root) ? json_array_get(root, g_ascii_strtoull(name->str, NULL, 10))
                                       : json_object_get(root, name->str);
    }
    return root;
}

/* The part of `reference` that names an object type, or NULL. */
static const char *type_named(const char *reference, DaisSchemaLookup lookup, void *data)
{
    for (const char *name = reference; name; name = strpbrk(name, "/#")) {
        name += name != reference || *name == '#' || *name == '/';
        if (lookup(name, data))
            return name;
    }
    return NULL;
}

static json_t *refuse(Expander *expander, const char *keyword, const char *why)
{
    g_set_error(expander->error, DAIS_ERROR, DAIS_ERROR_INVALID, "its schema's %s %s", keyword,
                why);
    return NULL;
}

static json_t *expand(Expander *expander, const json_t *schema, const json_t *root);

static json_t *expand_reference(Expander *expander, const char *reference, const json_t *root)
{
    const bool local = strcmp(reference, "#") == 0 || g_str_has_prefix(reference, "#/");
    const json_t *target = local ? follow_pointer(root, reference + 1) : NULL;
    const char *type = target ? NULL : type_named(reference, expander->lookup, expander->data);
    if (type)
        target = root = expander->lookup(type, expander->data);
    if (!target) {
        g_autofree char *what = g_strdup_printf("$ref \"%s\"", reference);
        return refuse(expander, what, "leads to no part of it and to no object type");
    }
    return g_ptr_array_find(expander->open, target, NULL) ? json_object()
                                                          : expand(expander, target, root);
}

/* Expands the schemas in a list or a map. */
static json_t *expand_each(Expander *expander, const json_t *group, const json_t *root)
{
    g_autoptr(json_t) copy = json_copy((json_t *)group);
    const char *name = NULL;
    json_t *member = NULL;
    for (size_t i = 0; i < json_array_size(group); i++)
        if (json_array_set_new(copy, i, expand(expander, json_array_get(group, i), root)) != 0)
            return NULL;
    json_object_foreach((json_t *)group, name, member) {
        if (json_object_set_new(copy, name, expand(expander, member, root)) != 0)
            return NULL;
    }
    return g_steal_pointer(&copy);
}

static bool names_types(const json_t *type)
{
    bool known = json_is_array(type) || mask_named(json_string_value(type));
    for (size_t i = 0; i < json_array_size(type); i++)
        known &= mask_named(json_string_value(json_array_get(type, i))) != 0;
    return known;
}

static json_t *expand_keyword(Expander *expander, const char *keyword, json_t *value,
                              const json_t *root)
{
    const bool list = g_strv_contains(HOLD_LIST, keyword), map = strcmp(keyword, "properties") == 0;
    if ((list || strcmp(keyword, "enum") == 0) && !json_is_array(value))
        return refuse(expander, keyword, "is not an array");
    if (map && !json_is_object(value))
        return refuse(expander, keyword, "is not an object");
    if (g_strv_contains(NUMERIC, keyword) && !json_is_number(value))
        return refuse(expander, keyword, "is not a number");
    if (strcmp(keyword, "type") == 0 && !names_types(value))
        return refuse(expander, keyword,
                      "is not one of number, integer, string, boolean, array, object and null");
    if (list || map || (strcmp(keyword, "items") == 0 && json_is_array(value)))
        return expand_each(expander, value, root);
    return g_strv_contains(HOLD_ONE, keyword) ? expand(expander, value, root) : json_incref(value);
}

static json_t *expand_object(Expander *expander, const json_t *schema, const json_t *root)
{
    g_autoptr(json_t) copy = json_object();
    const char *keyword = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)schema, keyword, value) {
        if (strcmp(keyword, "$ref") != 0 && strcmp(keyword, "$defs") != 0 &&
            strcmp(keyword, "definitions") != 0 &&
            json_object_set_new(copy, keyword, expand_keyword(expander, keyword, value, root)) != 0)
            return NULL;
    }
    const char *reference = dais_member_text(schema, "$ref");
    if (!reference)
        return g_steal_pointer(&copy);
    json_t *target = expand_reference(expander, reference, root);
    return !target || json_object_size(copy) == 0 ? target
                                                  : json_pack("{s[oO]}", "allOf", target, copy);
}

static json_t *expand(Expander *expander, const json_t *schema, const json_t *root)
{
    if (json_is_boolean(schema))
        return (json_t *)schema;
    if (!json_is_object(schema))
        return refuse(expander, "parts", "must each be an object");
    if (++expander->parts > MOST_PARTS || expander->open->len >= MOST_DEPTH)
        return refuse(expander, "references", "make it larger than 50,000 parts or 64 levels");
    g_ptr_array_add(expander->open, (gpointer)schema);
    json_t *copy = expand_object(expander, schema, root);
    g_ptr_array_set_size(expander->open, (gint)expander->open->len - 1);
    return copy;
}

json_t *dais_schema_expand(const json_t *schema, DaisSchemaLookup lookup, void *data,
                           GError **error)
{
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    Expander expander = {lookup, data, open, 0, error};
    return expand(&expander, schema, schema);
}

json_t *dais_schema_bases(const json_t *schema, DaisSchemaLookup lookup, void *data)
{
    json_t *bases = json_array();
    const json_t *parts = json_object_get(schema, "allOf");
    for (size_t i = 0; i < json_array_size(parts); i++) {
        const char *reference = dais_member_text(json_array_get(parts, i), "$ref");
        const bool local = reference && *reference == '#' && follow_pointer(schema, reference + 1);
        const char *type = reference && !local ? type_named(reference, lookup, data) : NULL;
        if (type)
            json_array_append_new(bases, json_string(type));
    }
    return bases;
}

void dais_schema_find_unenforced(const json_t *schema, GHashTable *keywords)
{
    const char *keyword = NULL, *name = NULL;
    json_t *value = NULL, *field = NULL;
    json_object_foreach((json_t *)schema, keyword, value) {
        if (g_strv_contains(UNENFORCED, keyword) ||
            (strcmp(keyword, "items") == 0 && json_is_array(value)))
            g_hash_table_add(keywords, (gpointer)keyword);
        else if (g_strv_contains(HOLD_ONE, keyword))
            dais_schema_find_unenforced(value, keywords);
        for (size_t i = 0; g_strv_contains(HOLD_LIST, keyword) && i < json_array_size(value); i++)
            dais_schema_find_unenforced(json_array_get(value, i), keywords);
    }
    json_object_foreach(json_object_get(schema, "properties"), name, field) {
        dais_schema_find_unenforced(field, keywords);
    }
}

/* NOLINTEND(misc-no-recursion) */
