/* Putting folders and tags into the plant. Their elementId is their path. */
#include "import/reader.h"

#include <string.h>

char *dais_plant_name(const char *text)
{
    char *name =
        g_str_is_ascii(text) ? g_strdup(text) : g_utf8_normalize(text, -1, G_NORMALIZE_NFC);
    char *out = name;
    for (const char *in = name; *in; in++)
        if (!g_ascii_iscntrl(*in))
            *out++ = *in;
        else if (!g_ascii_iscntrl(in[1]))
            *out++ = ' ';
    *out = '\0';
    return g_strstrip(name);
}

char *dais_plant_path(DaisPlace parent, const char *name)
{
    return g_strconcat(parent.path, *parent.path ? "/" : "", name, NULL);
}

static char *name_key(DaisId parent, const char *name)
{
    char id[DAIS_ID_TEXT_SIZE];
    return g_strconcat(dais_id_format(parent, id), name, NULL);
}

void dais_plant_note(DaisImport *import, const DaisNodeSpec *object)
{
    g_autofree char *key = name_key(object->parent, object->name);
    if (!g_hash_table_contains(import->by_name, key))
        g_hash_table_insert(import->by_name, g_steal_pointer(&key),
                            g_memdup2(&object->id, sizeof object->id));
}

/* Finds an object by its name, which the model or an earlier file has. */
static bool find_by_name(const DaisImport *import, DaisId parent, const char *name, DaisId *id)
{
    const DaisModel *model = import->model;
    const DaisNode above = dais_model_find(model, parent);
    const DaisNode stored = above ? dais_node_child(model, above, name, strlen(name)) : 0;
    g_autofree char *key = name_key(parent, name);
    const DaisId *noted = g_hash_table_lookup(import->by_name, key);
    if (stored || noted)
        *id = stored ? dais_node_id(model, stored) : *noted;
    return stored || noted;
}

DaisPlace dais_plant_folder(DaisImport *import, DaisPlace parent, const char *name)
{
    g_autofree char *path = dais_plant_path(parent, name);
    const DaisPlace *known = g_hash_table_lookup(import->folders, path);
    if (known)
        return *known;

    DaisPlace place = {dais_object_id(path), dais_change_keep(import->change, path)};
    DaisNodeSpec spec;
    if (!find_by_name(import, parent.id, name, &place.id) &&
        !dais_change_preview(import->change, import->model, place.id, &spec)) {
        spec = (DaisNodeSpec){place.id,         parent.id,   dais_builtin_id(DAIS_BUILTIN_FOLDER),
                              DAIS_KIND_OBJECT, .key = path, .name = name};
        dais_change_put(import->change, &spec);
    }
    g_hash_table_insert(import->folders, (gpointer)place.path, g_memdup2(&place, sizeof place));
    return place;
}

DaisPlace dais_plant_top(DaisImport *import)
{
    DaisPlace place = {dais_node_id(import->model, import->model->plant), ""};
    const char *under = import->options->under ? import->options->under : "";
    if (g_str_has_prefix(under, "/plant/") || strcmp(under, "/plant") == 0)
        under += strlen("/plant");
    g_auto(GStrv) segments = g_strsplit(under, "/", -1);
    for (char **segment = segments; *segment; segment++) {
        g_autofree char *decoded = g_uri_unescape_string(*segment, NULL);
        const bool usable = decoded && g_utf8_validate(decoded, -1, NULL);
        g_autofree char *name = dais_plant_name(usable ? decoded : *segment);
        if (*name)
            place = dais_plant_folder(import, place, name);
    }
    return place;
}

DaisType dais_plant_tag_type(const DaisImport *import, DaisId tag, DaisAccess *access)
{
    const DaisNodeChange *entry = dais_change_find(import->change, tag);
    const DaisItemChange *put =
        entry ? dais_change_find_item(import->change, entry, "value") : NULL;
    const DaisItem stored =
        dais_node_item_named(import->model, dais_model_find(import->model, tag), "value", 5);
    *access = put ? put->access : dais_item_access(import->model, stored);
    return put ? put->property.type : dais_item_type(import->model, stored);
}

DaisNodeChange *dais_plant_tag(DaisImport *import, DaisPlace parent, const char *name, DaisId id,
                               DaisType type, unsigned line, GError **error)
{
    g_autofree char *path = dais_plant_path(parent, name);
    const DaisNodeSpec spec = {
        id,          parent.id,   dais_builtin_id(dais_builtin_for_tag(type)), DAIS_KIND_OBJECT,
        .key = path, .name = name};
    DaisNodeSpec old;
    if (dais_change_preview(import->change, import->model, spec.id, &old) &&
        !dais_builtin_value_type(old.type) &&
        !dais_id_equal(old.type, dais_builtin_id(DAIS_BUILTIN_FOLDER))) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_DUPLICATE,
                    "%u: \"%s\" is already the elementId of an object that is not a tag", line,
                    path);
        return NULL;
    }
    return dais_change_put(import->change, &spec);
}
