/* Model JSON: the members that hold what the shapes of i3X cannot. They are `classes`,
 * `registries`, and an object's `items`. */
#include "base/convert.h"
#include "import/cir_forms.h"
#include "import/json_file.h"

#include <string.h>

static bool read_type(const json_t *element, DaisType *type, GError **error)
{
    const char *name = NULL;
    if (!dais_json_text(element, "type", true, &name, error))
        return false;
    *type = dais_type_named(name);
    return *type || dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a type of value", name);
}

static bool read_property(DaisChange *change, const json_t *element, DaisId owner,
                          DaisProperty *property, GError **error)
{
    const char *name = NULL;
    DaisType type = DAIS_TYPE_NONE;
    if (!dais_json_text(element, "name", true, &name, error) || !read_type(element, &type, error))
        return false;
    if (json_is_true(json_object_get(element, "standard"))) {
        const DaisStandard standard = dais_standard_named(name);
        if (standard == DAIS_N_STANDARD || dais_standard(standard).type != type)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "no standard property is a %s called \"%s\"", dais_type_name(type),
                             name);
        *property = dais_standard(standard);
        return true;
    }
    *property = dais_change_name_property(change, owner, name, type);
    return true;
}

static bool read_item(DaisJsonFile *file, DaisNodeChange *object, const json_t *element,
                      GError **error)
{
    DaisChange *change = file->import->change;
    const char *text = NULL, *given = NULL;
    DaisProperty property;
    DaisNodeSpec known;
    if (!read_property(change, element, object->spec.type, &property, error) ||
        !dais_json_text(element, "value", false, &text, error) ||
        !dais_json_text(element, "access", false, &given, error))
        return false;
    if (!dais_change_preview(change, file->import->model, property.id, &known))
        dais_change_put_property(change, object->spec.type, property.label, property.type, NULL,
                                 NULL);
    DaisAccess access = DAIS_ACCESS_READ;
    while (given && strcmp(given, dais_access_name(access)) != 0)
        if (++access > DAIS_ACCESS_READ_WRITE)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "access \"%s\" is not read, write or read-write", given);
    DaisSample sample = text ? dais_sample_good(dais_value_string(text), dais_change_time(change))
                             : dais_sample_no_data(property.type);
    if (dais_value_convert(&sample.value, property.type, DAIS_CONVERT_EXACT)) {
        dais_value_clear(&sample.value);
        return dais_fail(error, DAIS_ERROR_INVALID, "the item %s: \"%.80s\" is not of type %s",
                         property.label, text, dais_type_name(property.type));
    }
    dais_change_put_item(change, object, property, given ? DAIS_ITEM_INITIAL : DAIS_ITEM_CONSTANT,
                         access, sample, NULL);
    return true;
}

bool dais_json_read_items(DaisJsonFile *file, DaisNodeChange *object, const json_t *items,
                          GError **error)
{
    bool ok = json_is_array(items) || dais_fail(error, DAIS_ERROR_INVALID, "items is not an array");
    for (size_t i = 0; ok && i < json_array_size(items); i++)
        ok = read_item(file, object, json_array_get(items, i), error);
    return ok;
}

bool dais_json_read_class(DaisJsonFile *file, json_t *element, GError **error)
{
    const char *uri = NULL, *name = NULL;
    if (!dais_json_element_id(element, "namespaceUri", &uri, error) ||
        !dais_json_element_id(element, "name", &name, error))
        return false;
    const DaisId type = dais_cim_put_class(file->import, uri, name);
    const json_t *properties = json_object_get(element, "properties");
    for (size_t i = 0; i < json_array_size(properties); i++) {
        DaisProperty property;
        if (!read_property(file->import->change, json_array_get(properties, i), type, &property,
                           error))
            return false;
        dais_change_put_property(file->import->change, type, property.label, property.type, NULL,
                                 NULL);
    }
    return true;
}

/* Takes the list of what a registry or a category holds out of its document. */
static json_t *take_contents(json_t *document, const char *name)
{
    json_t *contents = json_incref(json_object_get(document, name));
    if (json_is_array(contents))
        json_object_del(document, name);
    return contents;
}

static bool read_category(DaisChange *change, const char *registry, json_t *element, GError **error)
{
    g_autoptr(json_t) entries = take_contents(element, "Entry");
    if (!dais_cir_check_document(element, "Category", error))
        return false;
    const DaisCategory category = dais_cir_put_category(change, registry, element);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        if (!dais_cir_check_document(json_array_get(entries, i), "Entry", error))
            return false;
        dais_cir_put_entry(change, &category, json_array_get(entries, i));
    }
    return true;
}

bool dais_json_read_registry(DaisJsonFile *file, json_t *element, GError **error)
{
    g_autoptr(json_t) categories = take_contents(element, "Category");
    bool ok = dais_cir_check_document(element, "Registry", error);
    if (ok)
        dais_cir_put_registry(file->import->change, element);
    for (size_t i = 0; ok && i < json_array_size(categories); i++)
        ok = read_category(file->import->change, dais_cir_field(element, "ID"),
                           json_array_get(categories, i), error);
    return ok;
}
