/* Model JSON: objects.
 *
 * An object's document has what its node and items do not: `relationships`, as
 * arrays of elementIds by type, and any members that daisd has no use for. */
#include "import/json_file.h"

#include <string.h>

static bool is_field(const DaisShape *shape, const char *label)
{
    for (guint i = 0; i < shape->items->len; i++)
        if (strcmp(((const DaisField *)shape->items->pdata[i])->label, label) == 0)
            return true;
    return strcmp(label, DAIS_EXTRA_LABEL) == 0;
}

/* Drops the fields that an object had under an earlier version of its type. */
static void drop_old_fields(DaisImport *import, DaisNodeChange *object, const DaisShape *shape)
{
    const DaisModel *model = import->model;
    DAIS_EACH_ITEM(item, model, dais_model_find(model, object->spec.id)) {
        const char *label = dais_item_label(model, item);
        if (dais_item_is_live(model, item) && !is_field(shape, label))
            dais_change_remove_item(import->change, object,
                                    dais_change_keep(import->change, label));
    }
    for (DaisItemChange *item = dais_change_item(import->change, object->first_item); item;
         item = dais_change_item(import->change, item->next))
        if (item->action == DAIS_ITEM_INITIAL && !is_field(shape, item->property.label))
            item->action = DAIS_ITEM_REMOVE;
}

bool dais_json_put_items(DaisJsonFile *file, DaisNodeChange *object, DaisId type,
                         const json_t *value, GError **error)
{
    DaisChange *change = file->import->change;
    const DaisShape *shape = dais_json_shape(file, type);
    const DaisSample stamp =
        dais_sample_good(dais_value_zero(DAIS_TYPE_NONE), dais_change_time(change));
    g_autoptr(GArray) samples = dais_shape_split(shape, value, &stamp, error);
    if (!samples)
        return false;
    drop_old_fields(file->import, object, shape);
    for (guint i = 0; i < samples->len; i++) {
        const DaisField *field = i < shape->items->len ? shape->items->pdata[i] : NULL;
        DaisSample sample = dais_sample_copy(g_array_index(samples, DaisSample, i));
        if (sample.quality == DAIS_QUALITY_NO_DATA)
            sample.time = 0;
        if (!field && sample.quality == DAIS_QUALITY_NO_DATA)
            break;
        const DaisProperty property =
            field ? dais_change_name_property(change, type, field->label, field->type)
                  : dais_change_put_property(change, type, DAIS_EXTRA_LABEL, DAIS_TYPE_STRING, NULL,
                                             NULL);
        dais_change_put_item(change, object, property, DAIS_ITEM_INITIAL,
                             field ? field->access : DAIS_ACCESS_READ_WRITE, sample, NULL);
    }
    return true;
}

/* Takes a member out of an object or its metadata. */
static json_t *take(json_t *element, const char *name)
{
    json_t *holder =
        json_object_get(element, name) ? element : json_object_get(element, "metadata");
    json_t *member = json_incref(json_object_get(holder, name));
    json_object_del(holder, name);
    return member;
}

/* Rewrites an object's relationships in the one form that is stored. */
static bool tidy_relationships(DaisJsonFile *file, json_t *element, GError **error)
{
    g_autoptr(json_t) given = take(element, "relationships");
    g_autoptr(json_t) tidy = json_object();
    if (given && !json_is_object(given) && !json_is_null(given))
        return dais_fail(error, DAIS_ERROR_INVALID, "relationships is not an object");
    const char *type = NULL;
    json_t *targets = NULL;
    json_object_foreach(given, type, targets) {
        if (!dais_json_knows_relationship(file, type))
            return dais_fail(error, DAIS_ERROR_NOT_FOUND, "\"%s\" is not a relationship type",
                             type);
        json_t *list = json_is_array(targets) ? json_incref(targets) : json_pack("[O]", targets);
        json_object_set_new(tidy, type, list);
        for (size_t i = 0; !json_is_null(targets) && i < json_array_size(list); i++) {
            const char *target = json_string_value(json_array_get(list, i));
            if (!target)
                return dais_fail(error, DAIS_ERROR_INVALID,
                                 "relationships.%s holds something other than elementIds", type);
            if (strcmp(type, "HasChildren") == 0)
                json_object_set(file->parents, target, json_object_get(element, "elementId"));
            else if (strcmp(type, "HasParent") == 0 && dais_member_text(element, "elementId"))
                json_object_set_new(file->parents, dais_member_text(element, "elementId"),
                                    json_string(target));
            else
                dais_import_expect(file->import, target, file->line, false, type);
        }
        if (json_is_null(targets))
            json_object_del(tidy, type);
    }
    /* The hierarchy is kept by the nodes. */
    json_object_del(tidy, "HasChildren");
    json_object_del(tidy, "HasParent");
    if (json_object_size(tidy) > 0)
        json_object_set(element, "relationships", tidy);
    return true;
}

static bool read_place(DaisJsonFile *file, const json_t *element, DaisNodeSpec *spec,
                       GError **error)
{
    const char *parent = dais_member_text(file->parents, spec->key), *type = "UnknownType";
    if (!dais_json_text(element, "parentId", false, &parent, error) ||
        !dais_json_text(element, "typeElementId", false, &type, error))
        return false;
    spec->type = dais_json_find_type(file, type);
    if (dais_id_is_null(spec->type))
        return dais_fail(error, DAIS_ERROR_NOT_FOUND, "typeElementId \"%s\" names no object type",
                         type);
    /* Some servers write "/" for the parent of a root. */
    const bool root = !parent || !*parent || strcmp(parent, "/") == 0;
    spec->parent = root ? file->top : dais_object_id(parent);
    if (!root)
        dais_import_expect(file->import, parent, file->line, true, "parentId");
    return true;
}

static bool check_unique(const DaisJsonFile *file, const DaisNodeSpec *spec, GError **error)
{
    const DaisImport *import = file->import;
    const DaisNodeChange *earlier = dais_import_earlier(import, spec->id);
    if (earlier)
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "elementId \"%s\" is already on line %u",
                         spec->key, earlier->line);
    DaisNodeSpec other;
    if (dais_change_preview(import->change, import->model, dais_type_id(spec->key), &other) ||
        dais_change_preview(import->change, import->model, dais_relationship_id(spec->key), &other))
        return dais_fail(error, DAIS_ERROR_DUPLICATE, "elementId \"%s\" belongs to a type",
                         spec->key);
    return true;
}

static bool read_object(DaisJsonFile *file, json_t *element, GError **error)
{
    static const char *const held_elsewhere[] = {"elementId",  "displayName", "typeElementId",
                                                 "parentId",   "value",       "isComposition",
                                                 "isExtended", "items"};
    DaisNodeSpec spec = {.kind = DAIS_KIND_OBJECT};
    if (!dais_json_element_id(element, "elementId", &spec.key, error))
        return false;
    spec.id = dais_object_id(spec.key);
    g_autoptr(json_t) description = take(element, "description");
    if (description && !json_is_string(description) && !json_is_null(description))
        return dais_fail(error, DAIS_ERROR_INVALID, "description is not a string");
    g_autofree char *name = dais_json_display_name(element, spec.key, error);
    if (!name || !check_unique(file, &spec, error) || !read_place(file, element, &spec, error))
        return false;

    g_autoptr(json_t) rest = json_copy(element);
    for (size_t i = 0; i < G_N_ELEMENTS(held_elsewhere); i++)
        json_object_del(rest, held_elsewhere[i]);
    if (json_object_size(json_object_get(rest, "metadata")) == 0)
        json_object_del(rest, "metadata");
    g_autofree char *document = json_object_size(rest) > 0 ? dais_document_text(rest) : NULL;
    spec.name = name;
    spec.description = json_string_value(description);
    spec.document = document;
    dais_plant_note(file->import, &spec);
    DaisNodeChange *object = dais_change_put(file->import->change, &spec);
    const json_t *items = json_object_get(element, "items");
    if (items && json_object_get(element, "value"))
        return dais_fail(error, DAIS_ERROR_INVALID, "an object has a value or items, not both");
    return items ? dais_json_read_items(file, object, items, error)
                 : dais_json_put_items(file, object, spec.type, json_object_get(element, "value"),
                                       error);
}

bool dais_json_read_objects(DaisJsonFile *file, GError **error)
{
    g_autoptr(json_t) parents = json_object();
    if (json_object_get(file->root, "objects"))
        file->top = dais_plant_top(file->import).id;
    file->parents = parents;
    return dais_json_each(file, "objects", tidy_relationships, error) &&
           dais_json_each(file, "objects", read_object, error);
}
