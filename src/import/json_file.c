/* Model JSON: parsing the file, and telling where in it something is. */
#include "import/json_file.h"

#include "alarms/spaces.h"
#include "import/decode.h"

#include <string.h>

static const char *const LISTS[] = {
    "namespaces",      "objectTypes", "relationshipTypes", "objects",
    "conditionSpaces", "classes",     "registries",        NULL};

/* Jansson keeps no positions, so this finds them in text that it has accepted. */
static void find_lines(const char *text, GHashTable *lines)
{
    GArray *list = NULL;
    unsigned line = 1, depth = 0;
    bool expecting = false; /* A member's name at the top, or an element of a list. */
    for (const char *c = text; *c; c++) {
        line += *c == '\n' || (*c == '\r' && c[1] != '\n');
        if (g_ascii_isspace(*c))
            continue;
        const char *start = c;
        if (*c == '"')
            for (c++; *c != '"'; c++)
                c += *c == '\\';
        if (expecting && depth == 1 && *c == '"') {
            list = g_array_new(false, false, sizeof line);
            g_hash_table_insert(lines, g_strndup(start + 1, (gsize)(c - start - 1)), list);
        }
        if (expecting && depth <= 2 && list)
            g_array_append_val(list, line);
        depth += (*c == '{' || *c == '[') - (*c == '}' || *c == ']');
        expecting = *c == ',' || *c == '{' || *c == '[';
    }
}

/* Position 0 is the list's name, and the elements follow. */
static unsigned line_of(const DaisJsonFile *file, const char *list, size_t position)
{
    const GArray *lines = g_hash_table_lookup(file->lines, list);
    return lines && position < lines->len ? g_array_index(lines, unsigned, position) : 1;
}

bool dais_json_each(DaisJsonFile *file, const char *list, DaisElementVisit visit, GError **error)
{
    const json_t *elements = json_object_get(file->root, list);
    if (elements && !json_is_array(elements) && !json_is_null(elements))
        return dais_fail_at(error, line_of(file, list, 0), "%s is not an array", list);
    for (size_t i = 0; i < json_array_size(elements); i++) {
        json_t *element = json_array_get(elements, i);
        file->line = line_of(file, list, i + 1);
        dais_import_at(file->import, file->line);
        if (json_is_object(element)
                ? !visit(file, element, error)
                : !dais_fail(error, DAIS_ERROR_INVALID, "it is not an object")) {
            g_prefix_error(error, "%u: %s[%zu]: ", file->line, list, i);
            return false;
        }
        if ((i + 1) % 20000 == 0 && file->import->options->progress)
            file->import->options->progress(file->import->file,
                                            (double)i / (double)json_array_size(elements));
    }
    return true;
}

bool dais_json_text(const json_t *element, const char *name, bool required, const char **text,
                    GError **error)
{
    const json_t *member = json_object_get(element, name);
    if (!member || json_is_null(member))
        return !required || dais_fail(error, DAIS_ERROR_INVALID, "it has no %s", name);
    *text = json_string_value(member);
    return *text || dais_fail(error, DAIS_ERROR_INVALID, "%s is not a string", name);
}

bool dais_json_element_id(const json_t *element, const char *name, const char **id, GError **error)
{
    if (!dais_json_text(element, name, true, id, error))
        return false;
    const char *text = *id;
    bool sound = *text && *text != ' ' && !g_str_has_suffix(text, " ");
    for (const char *c = text; *c; c++)
        sound &= !g_ascii_iscntrl(*c);
    return sound ||
           dais_fail(error, DAIS_ERROR_INVALID,
                     "%s \"%s\" is empty, has a space at one end, or has a control character", name,
                     text);
}

char *dais_json_display_name(const json_t *element, const char *element_id, GError **error)
{
    const char *given = "";
    if (!dais_json_text(element, "displayName", false, &given, error))
        return NULL;
    g_autofree char *name = dais_plant_name(given);
    return *name ? g_steal_pointer(&name) : g_strdup(element_id);
}

static bool check_members(DaisJsonFile *file, GError **error)
{
    if (!json_is_object(file->root))
        return dais_fail_at(error, 1,
                            "a model is a JSON object, such as {\"objects\": [...]}, not an array");
    const char *name = NULL, *stranger = NULL;
    json_t *member = NULL;
    bool any = false;
    json_object_foreach(file->root, name, member) {
        any |= g_strv_contains(LISTS, name);
        if (g_strv_contains(LISTS, name) || *name == '$')
            continue;
        stranger = stranger ? stranger : name;
        dais_import_warn(file->import, line_of(file, name, 0),
                         "\"%s\" is no part of a model, and is left out", name);
    }
    return any || !stranger ||
           dais_fail_at(
               error, line_of(file, stranger, 0),
               "this is not a model: it has \"%s\", but "
               "none of namespaces, objectTypes, relationshipTypes, objects and conditionSpaces",
               stranger);
}

static void drop_nulls(json_t *object)
{
    const char *name = NULL;
    json_t *member = NULL;
    void *next = NULL;
    json_object_foreach_safe(object, next, name, member)
    {
        if (json_is_null(member))
            json_object_del(object, name);
    }
}

static bool read_space(DaisJsonFile *file, json_t *element, GError **error)
{
    const json_t *conditions = json_object_get(element, "conditions");
    for (size_t i = 0; i < json_array_size(conditions); i++)
        drop_nulls(json_array_get(conditions, i));
    drop_nulls(element);
    const char *name = dais_member_text(element, "name");
    const DaisNodeChange *earlier =
        name ? dais_import_earlier(file->import, dais_record_id(DAIS_SPACE_SHELF, name)) : NULL;
    return earlier ? dais_fail(error, DAIS_ERROR_DUPLICATE,
                               "the space \"%s\" is already on line %u", name, earlier->line)
                   : dais_space_put(file->import->change, element, false, error);
}

bool dais_read_model_json(DaisImport *import, GError **error)
{
    json_error_t problem;
    g_autoptr(json_t) root =
        json_loadb(import->text, import->length, JSON_REJECT_DUPLICATES, &problem);
    if (!root) {
        g_autofree char *message = g_utf8_make_valid(problem.text, -1);
        return dais_fail_at(
            error, dais_line_at(import->text, MIN((size_t)problem.position, import->length)),
            "the JSON is not valid: %s", message);
    }
    g_autoptr(GHashTable) lines =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_array_unref);
    g_autoptr(GHashTable) shapes = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal,
                                                         g_free, (GDestroyNotify)dais_shape_free);
    find_lines(import->text, lines);
    DaisJsonFile file = {import, root, lines, shapes, .line = 1};
    if (!check_members(&file, error) || !dais_json_read_types(&file, error) ||
        !dais_json_each(&file, "classes", dais_json_read_class, error) ||
        !dais_json_each(&file, "registries", dais_json_read_registry, error) ||
        !dais_json_read_objects(&file, error) ||
        !dais_json_each(&file, "conditionSpaces", read_space, error))
        return false;
    dais_import_summarize(import, "%zu objects, %zu object types",
                          json_array_size(json_object_get(root, "objects")),
                          json_array_size(json_object_get(root, "objectTypes")));
    return true;
}
