#include "import/cir_forms.h"

#include "base/text.h"

#include <string.h>

typedef enum {
    KEY,
    TOKEN,
    TEXT,
    TEXTS,
    UUID,
    BOOLEAN,
    PROPERTY,
    VALUE,
    LOOSE_VALUE,
    CONTENT
} Shape;

typedef struct {
    const char *element;
    Shape shape;
    const char *member; /* If it is not named as the element is. */
} Field;

static const Field REGISTRY[] = {
    {"ID", KEY, NULL}, {"Description", TEXTS, NULL}, {"Category", CONTENT, NULL}, {0}};
static const Field CATEGORY[] = {
    {"ID", KEY, NULL},        {"CategorySourceID", KEY, NULL},       {"Description", TEXTS, NULL},
    {"Entry", CONTENT, NULL}, {"ISO15926ReferenceURI", TOKEN, NULL}, {0}};
static const Field ENTRY[] = {{"IDInSource", KEY, NULL},    {"SourceID", KEY, NULL},
                              {"CIRID", UUID, NULL},        {"SourceOwnerID", TOKEN, NULL},
                              {"Name", TEXT, NULL},         {"Tag", TOKEN, "Name"},
                              {"Description", TEXTS, NULL}, {"Inactive", BOOLEAN, NULL},
                              {"Property", PROPERTY, NULL}, {0}};
/* RC has the fields of a value directly in the property. */
static const Field PROPERTY_FIELDS[] = {{"ID", KEY, NULL},
                                        {"PropertyValue", VALUE, NULL},
                                        {"DataType", TOKEN, NULL},
                                        {"Key", LOOSE_VALUE, NULL},
                                        {"Value", LOOSE_VALUE, NULL},
                                        {"UnitOfMeasure", LOOSE_VALUE, NULL},
                                        {0}};
static const Field VALUE_FIELDS[] = {
    {"Key", TOKEN, NULL}, {"Value", TEXT, NULL}, {"UnitOfMeasure", TOKEN, NULL}, {0}};

bool dais_cir_read_boolean(const xmlNode *element, bool *truth, GError **error)
{
    g_autofree char *text = dais_xml_token(element);
    if (!text)
        return true;
    *truth = g_ascii_strcasecmp(text, "true") == 0 || strcmp(text, "1") == 0;
    return *truth || g_ascii_strcasecmp(text, "false") == 0 || strcmp(text, "0") == 0 ||
           dais_xml_fail(element, error, "%s \"%s\" is neither true nor false",
                         dais_xml_name(element), text);
}

bool dais_cir_read_uuid(const xmlNode *element, DaisId *id, GError **error)
{
    g_autofree char *text = dais_xml_token(element);
    return dais_id_parse(text, id) ||
           dais_xml_fail(element, error, "%s \"%s\" is not a UUID of 8-4-4-4-12 hex digits",
                         dais_xml_name(element), text);
}

bool dais_cir_is_nil(const xmlNode *element)
{
    g_autofree char *nil = dais_xml_attribute(element, "nil");
    return g_strcmp0(nil, "true") == 0 || g_strcmp0(nil, "1") == 0;
}

static json_t *with_attributes(const xmlNode *element, const char *text)
{
    g_autoptr(json_t) attributes = json_object();
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next) {
        g_autofree char *value = dais_xml_attribute(element, (const char *)attribute->name);
        if (!attribute->ns)
            json_object_set_new(attributes, (const char *)attribute->name, json_string(value));
    }
    return json_object_size(attributes)
               ? json_pack("{sssO}", "text", text, "attributes", attributes)
               : json_string(text);
}

static json_t *read_simple(const xmlNode *element, Shape shape, GError **error)
{
    char uuid[DAIS_ID_TEXT_SIZE];
    DaisId id;
    bool truth = false;
    if (shape == BOOLEAN)
        return dais_cir_read_boolean(element, &truth, error) ? json_boolean(truth) : NULL;
    if (shape == UUID)
        return dais_cir_read_uuid(element, &id, error)
                   ? with_attributes(element, dais_id_format(id, uuid))
                   : NULL;
    if (xmlFirstElementChild((xmlNode *)element)) {
        dais_xml_fail(element, error, "%s holds elements where text belongs",
                      dais_xml_name(element));
        return NULL;
    }
    g_autofree char *text =
        shape == TEXT || shape == TEXTS ? dais_xml_text(element) : dais_xml_token(element);
    return with_attributes(element, text);
}

static json_t *list_in(json_t *document, const char *member)
{
    if (!json_object_get(document, member))
        json_object_set_new(document, member, json_array());
    return json_object_get(document, member);
}

/* A Key starts a new value, and so does a Value that follows no Key of its own. */
static bool add_loose(json_t *property, const xmlNode *element, GError **error)
{
    const char *name = dais_xml_name(element);
    json_t *values = list_in(property, "PropertyValue");
    json_t *last = json_array_get(values, json_array_size(values) - 1);
    const bool is_value = strcmp(name, "Value") == 0;
    if (!last || strcmp(name, "Key") == 0 || json_object_get(last, name))
        json_array_append_new(values, last = json_object());
    return json_object_set_new(last, name, read_simple(element, is_value ? TEXT : TOKEN, error)) ==
           0;
}

static json_t *read_fields(const xmlNode *element, const Field *fields, GError **error);

/* NOLINTNEXTLINE(misc-no-recursion): an entry, its properties, their values. */
static bool add_field(json_t *document, const xmlNode *element, const Field *field, GError **error)
{
    const char *member = field->member ? field->member : field->element;
    switch (field->shape) {
    case CONTENT:
        return true;
    case LOOSE_VALUE:
        return add_loose(document, element, error);
    case TEXTS:
        return json_array_append_new(list_in(document, member),
                                     read_simple(element, TEXTS, error)) == 0;
    case PROPERTY:
    case VALUE:
        return json_array_append_new(
                   list_in(document, member),
                   read_fields(element, field->shape == VALUE ? VALUE_FIELDS : PROPERTY_FIELDS,
                               error)) == 0;
    default:
        if (json_object_get(document, member))
            return dais_xml_fail(element, error, "%s has more than one %s",
                                 dais_xml_name(element->parent), field->element);
        return json_object_set_new(document, member, read_simple(element, field->shape, error)) ==
               0;
    }
}

static bool check_required(const xmlNode *element, const Field *fields, const json_t *document,
                           GError **error)
{
    for (const Field *field = fields; field->element; field++) {
        const char *text = dais_cir_field(document, field->element);
        if (field->shape == KEY && (!text || !*text))
            return dais_xml_fail(element, error, "%s has no %s", dais_xml_name(element),
                                 field->element);
    }
    const json_t *values = json_object_get(document, "PropertyValue");
    for (size_t i = 0; i < json_array_size(values); i++)
        if (!json_object_get(json_array_get(values, i), "Value"))
            return dais_xml_fail(element, error, "a value of this Property has no Value");
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static json_t *read_fields(const xmlNode *element, const Field *fields, GError **error)
{
    g_autoptr(json_t) document = json_object();
    DAIS_EACH_ELEMENT(child, element) {
        const Field *field = fields;
        while (field->element && !dais_xml_is(child, field->element))
            field++;
        if (!field->element) {
            dais_xml_fail(child, error, "%s has no place in %s", dais_xml_name(child),
                          dais_xml_name(element));
            return NULL;
        }
        const bool blank = !child->children && (field->shape == UUID || field->shape == BOOLEAN);
        if (!blank && !dais_cir_is_nil(child) && !add_field(document, child, field, error))
            return NULL;
    }
    return check_required(element, fields, document, error) ? g_steal_pointer(&document) : NULL;
}

json_t *dais_cir_read_registry(const xmlNode *element, GError **error)
{
    return read_fields(element, REGISTRY, error);
}

json_t *dais_cir_read_category(const xmlNode *element, GError **error)
{
    return read_fields(element, CATEGORY, error);
}

json_t *dais_cir_read_entry(const xmlNode *element, GError **error)
{
    return read_fields(element, ENTRY, error);
}

static bool is_sound(const json_t *document, const Field *fields);

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool has_shape(const json_t *member, Shape shape)
{
    const char *text = dais_field_text(member);
    char lower[DAIS_ID_TEXT_SIZE];
    DaisId id;
    if (shape == TEXTS || shape == PROPERTY || shape == VALUE) {
        bool sound = json_is_array(member);
        for (size_t i = 0; sound && i < json_array_size(member); i++)
            sound = shape == TEXTS ? has_shape(json_array_get(member, i), TEXT)
                                   : is_sound(json_array_get(member, i),
                                              shape == VALUE ? VALUE_FIELDS : PROPERTY_FIELDS);
        return sound;
    }
    if (shape == UUID)
        return text && dais_id_parse(text, &id) && strcmp(text, dais_id_format(id, lower)) == 0;
    if (shape == BOOLEAN)
        return json_is_boolean(member);
    /* No request could name a key that has white space to collapse. */
    g_autofree char *token = shape < TEXT ? dais_text_collapse(g_strdup(text)) : NULL;
    return text && shape <= TEXT && (*text || shape != KEY) && (!token || strcmp(token, text) == 0);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool is_sound(const json_t *document, const Field *fields)
{
    size_t known = 0;
    for (const Field *field = fields; field->element; field++) {
        const json_t *member = field->member ? NULL : json_object_get(document, field->element);
        const bool required =
            field->shape == KEY || (fields == VALUE_FIELDS && field->shape == TEXT);
        if (member ? !has_shape(member, field->shape) : required)
            return false;
        known += member != NULL;
    }
    return known == json_object_size(document);
}

bool dais_cir_check_document(const json_t *document, const char *kind, GError **error)
{
    const Field *fields =
        strcmp(kind, "Entry") == 0 ? ENTRY : (strcmp(kind, "Category") == 0 ? CATEGORY : REGISTRY);
    const char *name = dais_cir_field(document, fields[0].element);
    return (is_sound(document, fields) && !dais_cir_repeated_property(document)) ||
           dais_fail(error, DAIS_ERROR_INVALID,
                     "the %s \"%s\" lacks a key, or has a member that is unknown, repeated or of "
                     "the wrong form",
                     kind, name ? name : "");
}
