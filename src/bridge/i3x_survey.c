/* Reading an i3X server's namespaces, types and objects into an outline. */
#include "bridge/i3x.h"

#include <string.h>

#define MOST_LISTING ((size_t)1 << 30) /* Bytes in the list of objects. */
#define MOST_FIELDS (DAIS_MAX_NODE_ITEMS - MOST_ATTRIBUTES - 1)
#define MOST_ATTRIBUTES 100 /* Members of metadata.system that become items. */

typedef struct {
    DaisId id;
    DaisShape *shape;
    bool is_tag;
} Type;

typedef struct {
    DaisI3xLink *link;
    DaisOutline *outline;
    json_t *documents;         /* Object types as given, by elementId. */
    GHashTable *types;         /* Type, likewise. */
    GHashTable *relationships; /* A set of elementIds. */
    Type unknown;
    GPtrArray *to_visit; /* While crawling: the ids whose neighbours are still to be asked for. */
} Survey;

static void free_type(gpointer type)
{
    dais_shape_free(((Type *)type)->shape);
    g_free(type);
}

static Type builtin_type(DaisBuiltin builtin)
{
    const DaisId id = dais_builtin_id(builtin);
    return (Type){id, dais_shape_of_type(&(DaisNodeSpec){id}),
                  dais_builtin_value_type(id) != DAIS_TYPE_NONE};
}

static bool take_namespace(json_t *element, void *data, GError **error)
{
    Survey *survey = data;
    dais_outline_put_schema(survey->outline, dais_member_text(element, "uri"),
                            dais_member_text(element, "displayName"));
    return dais_outline_check(survey->outline, error);
}

/* The type's id, name and schema are taken from `element`; its document is `document`. */
static DaisNodeChange *put_type(Survey *survey, const json_t *element, DaisKind kind,
                                json_t *document)
{
    g_autofree char *text = dais_document_text(document);
    const DaisId schema =
        dais_outline_put_schema(survey->outline, dais_member_text(element, "namespaceUri"), NULL);
    return dais_outline_put(survey->outline,
                            (DaisNodeSpec){.parent = schema,
                                           .kind = kind,
                                           .key = dais_member_text(element, "elementId"),
                                           .name = dais_member_text(element, "displayName"),
                                           .description = dais_member_text(
                                               json_object_get(element, "schema"), "description"),
                                           .document = text});
}

static json_t *key_of(const Survey *survey, const char *id)
{
    g_autofree char *key = id ? dais_mirror_key(survey->outline->mirror, id) : NULL;
    return json_string(key);
}

static bool take_relationship(json_t *element, void *data, GError **error)
{
    Survey *survey = data;
    const char *id = dais_member_text(element, "elementId"),
               *reverse = dais_member_text(element, "reverseOf"),
               *source = dais_member_text(element, "relationshipId");
    if (id && dais_standard_relationship(id))
        return true;
    g_autoptr(json_t) document =
        json_pack("{so*so*ss*ss}", "elementId", key_of(survey, id), "reverseOf",
                  key_of(survey, reverse ? reverse : id), "relationshipId", source ? source : id,
                  DAIS_MIRROR_MEMBER, survey->outline->mirror->config.name);
    if (put_type(survey, element, DAIS_KIND_RELATIONSHIP, document))
        g_hash_table_add(survey->relationships, g_strdup(id));
    return dais_outline_check(survey->outline, error);
}

static bool keep_type(json_t *element, void *data, GError **error)
{
    json_object_set(((Survey *)data)->documents, dais_member_text(element, "elementId"), element);
    return true;
}

static const json_t *schema_named(const char *name, void *documents)
{
    return json_object_get(json_object_get(documents, name), "schema");
}

static bool check_fields(const DaisShape *shape, GError **error)
{
    for (guint i = 0; i < shape->items->len; i++) {
        const DaisField *field = shape->items->pdata[i];
        if (strlen(field->label) > DAIS_MAX_NAME ||
            (field->description && strlen(field->description) > DAIS_MAX_TEXT))
            return dais_fail(error, DAIS_ERROR_LIMIT,
                             "the name or description of a field is too long");
    }
    return shape->items->len <= MOST_FIELDS ||
           dais_fail(error, DAIS_ERROR_LIMIT, "it has more than %d fields", MOST_FIELDS);
}

/* Where a schema is of no use, the value is one item of JSON text. */
static DaisShape *shape_of(Survey *survey, const char *id)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) any = json_object();
    const json_t *schema = schema_named(id, survey->documents);
    g_autoptr(json_t) expanded =
        schema ? dais_schema_expand(schema, schema_named, survey->documents, &error) : NULL;
    g_autoptr(DaisShape) shape = expanded ? dais_shape_new(expanded, &error) : NULL;
    if (shape && check_fields(shape, &error))
        return g_steal_pointer(&shape);
    if (error)
        dais_outline_skip(survey->outline, "the values of the type %.80s are kept as JSON text: %s",
                          id, error->message);
    return dais_shape_new(any, NULL);
}

static json_t *type_document(const Survey *survey, const json_t *element, const DaisShape *shape)
{
    const char *source = dais_member_text(element, "sourceTypeId");
    const json_t *bases = json_object_get(json_object_get(element, "related"), "types");
    json_t *keys = json_array();
    for (size_t i = 0; i < json_array_size(bases); i++)
        json_array_append_new(keys, key_of(survey, json_string_value(json_array_get(bases, i))));
    return json_pack("{ssss*sOso}", "sourceTypeId",
                     source ? source : dais_member_text(element, "elementId"), "version",
                     dais_member_text(element, "version"), DAIS_EXPANDED_SCHEMA, shape->top->schema,
                     DAIS_BASE_TYPES, keys);
}

/* DAIS clients are told that an integer is signed, unless it needs the last bit. */
static DaisType integer_type(DaisRange range)
{
    if (range.minimum < 0 || range.maximum <= INT32_MAX || isinf(range.maximum))
        return DAIS_TYPE_INT64;
    return range.maximum <= UINT32_MAX ? DAIS_TYPE_UNSIGNED : DAIS_TYPE_UINT64;
}

/* Another daisd's built-in types are our own. */
static void add_type(Survey *survey, const char *id, const json_t *element)
{
    const char *source = dais_member_text(element, "sourceTypeId");
    const DaisBuiltin builtin =
        source && !g_strcmp0(dais_member_text(element, "namespaceUri"), DAIS_SCHEMA_URI)
            ? dais_builtin_named(source)
            : DAIS_N_BUILTINS;
    Type type = builtin <= DAIS_BUILTIN_UNKNOWN ? builtin_type(builtin)
                                                : (Type){.shape = shape_of(survey, id)};
    if (builtin > DAIS_BUILTIN_UNKNOWN) {
        g_autoptr(json_t) document = type_document(survey, element, type.shape);
        const DaisNodeChange *entry = put_type(survey, element, DAIS_KIND_TYPE, document);
        if (!entry) {
            dais_shape_free(type.shape);
            return;
        }
        type.id = entry->spec.id;
        if (type.shape->top->type == DAIS_TYPE_INT64)
            type.shape->top->type = integer_type(type.shape->top->range);
        dais_change_put_fields(survey->outline->change, type.id, type.shape);
    }
    g_hash_table_insert(survey->types, (gpointer)id, g_memdup2(&type, sizeof type));
}

/* As an import keeps them: the hierarchy is in the nodes. A component may name no parent. */
static char *object_document(const Survey *survey, json_t *relationships, const char **parent)
{
    g_autoptr(json_t) kept = NULL;
    const char *type = NULL;
    json_t *targets = NULL;
    json_object_foreach(relationships, type, targets) {
        const bool standard = dais_standard_relationship(type) != NULL;
        const char *first =
            json_string_value(json_is_array(targets) ? json_array_get(targets, 0) : targets);
        if (!*parent && !strcmp(type, "HasParent"))
            *parent = first;
        if (!first || !strcmp(type, "HasParent") || !strcmp(type, "HasChildren") ||
            (!standard && !g_hash_table_contains(survey->relationships, type)))
            continue;
        json_t *keys = json_pack("[o]", key_of(survey, first));
        for (size_t i = 1; i < json_array_size(targets); i++)
            json_array_append_new(keys,
                                  key_of(survey, json_string_value(json_array_get(targets, i))));
        g_autofree char *name =
            standard ? g_strdup(type) : dais_mirror_key(survey->outline->mirror, type);
        kept = kept ? kept : json_object();
        json_object_set_new(kept, name, keys);
    }
    g_autoptr(json_t) document = kept ? json_pack("{sO}", "relationships", kept) : NULL;
    return document ? dais_document_text(document) : NULL;
}

/* A tag has the type and the rights that daisd, or the gateway, says it has. */
static void put_fields(Survey *survey, DaisNodeChange *object, const Type *type,
                       const json_t *system)
{
    const bool scalar = !type->shape->top->fields;
    const char *rights = scalar ? dais_member_text(system, "daisd:access") : NULL,
               *named = type->is_tag ? dais_member_text(system, "daisd:type") : NULL;
    for (guint i = 0; i < type->shape->items->len; i++) {
        const DaisField *field = type->shape->items->pdata[i];
        DaisAccess access = field->access;
        DaisType data_type = field->type == DAIS_TYPE_INT ? DAIS_TYPE_INT64 : field->type;
        for (DaisAccess a = DAIS_ACCESS_READ; rights && a <= DAIS_ACCESS_READ_WRITE; a++)
            access = strcmp(rights, dais_access_name(a)) == 0 ? a : access;
        if (named && dais_type_named(named))
            data_type = dais_type_named(named);
        DaisChange *change = survey->outline->change;
        dais_outline_put_live(
            survey->outline, object,
            type->is_tag
                ? dais_change_put_property(change, type->id, field->label, data_type, NULL, NULL)
                : dais_change_name_property(change, type->id, field->label, data_type),
            survey->link->has_writes ? access : DAIS_ACCESS_READ);
    }
}

/* Such as the unit and the range. */
static void put_attributes(Survey *survey, DaisNodeChange *object, json_t *system)
{
    DaisChange *change = survey->outline->change;
    const char *name = NULL;
    json_t *member = NULL;
    unsigned count = 0;
    json_object_foreach(system, name, member) {
        const DaisType type = json_is_string(member)    ? DAIS_TYPE_STRING
                              : json_is_boolean(member) ? DAIS_TYPE_BOOLEAN
                              : json_is_number(member)  ? DAIS_TYPE_DOUBLE
                                                        : DAIS_TYPE_NONE;
        DaisValue value;
        if (!type || !*name || strlen(name) > DAIS_MAX_NAME || g_str_has_prefix(name, "daisd:") ||
            !strcmp(name, DAIS_EXTRA_LABEL) || dais_change_find_item(change, object, name) ||
            ++count > MOST_ATTRIBUTES || dais_value_from_json(member, type, &value))
            continue;
        const DaisStandard standard = dais_standard_named(name);
        dais_outline_put_constant(
            survey->outline, object,
            standard < DAIS_N_STANDARD
                ? dais_standard(standard)
                : dais_change_put_property(change, object->spec.type, name, type, NULL, NULL),
            dais_sample_good(value, dais_change_time(change)));
    }
}

static bool take_object(json_t *element, void *data, GError **error)
{
    Survey *survey = data;
    json_t *metadata = json_object_get(element, "metadata"),
           *system = json_object_get(metadata, "system");
    const char *id = dais_member_text(element, "elementId"),
               *parent = dais_member_text(element, "parentId"),
               *type_id = dais_member_text(element, "typeElementId");
    const Type *type = type_id ? g_hash_table_lookup(survey->types, type_id) : NULL;
    type = type ? type : &survey->unknown;
    g_autofree char *document =
        object_document(survey, json_object_get(metadata, "relationships"), &parent);
    DaisNodeChange *object = dais_outline_put(
        survey->outline,
        (DaisNodeSpec){.parent = parent ? dais_mirror_object_id(survey->outline->mirror, parent)
                                        : DAIS_NULL_ID,
                       .type = type->id,
                       .kind = DAIS_KIND_OBJECT,
                       .key = id,
                       .name = dais_member_text(element, "displayName"),
                       /* A tag's description is an item. */
                       .description = type->is_tag && dais_member_text(system, "description")
                                          ? NULL
                                          : dais_member_text(metadata, "description"),
                       .document = document});
    if (object) {
        put_fields(survey, object, type, system);
        if (type->shape->top->fields && json_is_true(json_object_get(element, "isExtended")))
            dais_change_put_extra(survey->outline->change, object, type->id);
        put_attributes(survey, object, system);
        if (survey->to_visit)
            g_ptr_array_add(survey->to_visit, g_strdup(id));
    } else if (survey->to_visit && id) {
        survey->outline->nodes--; /* A crawl meets each object from all its sides. */
    }
    return dais_outline_check(survey->outline, error);
}

static bool take_neighbours(const char *id, json_t *edges, long status, const char *detail,
                            void *data, GError **error)
{
    for (size_t i = 0; i < json_array_size(edges); i++)
        if (!take_object(json_object_get(json_array_get(edges, i), "object"), data, error))
            return false;
    return true;
}

/* i3X has no paging, so what a partial list leaves out is sought along the edges. */
static bool crawl(Survey *survey, GError **error)
{
    DaisOutline *outline = survey->outline;
    g_autoptr(GPtrArray) to_visit = survey->to_visit = dais_ids_new();
    for (uint32_t i = 0; i < dais_change_count(outline->change); i++) {
        const DaisNodeSpec *spec = &dais_change_at(outline->change, i)->spec;
        if (spec->kind == DAIS_KIND_OBJECT)
            g_ptr_array_add(to_visit,
                            g_strdup(spec->key + strlen(outline->mirror->upstream.prefix)));
    }
    g_autoptr(json_t) body = json_pack("{sb}", "includeMetadata", true);
    const DaisBulkCall related = {"/objects/related", body, DAIS_CALL_PATIENT, take_neighbours,
                                  survey};
    bool ok = dais_i3x_call(survey->link,
                            &(DaisCall){"GET", "/objects?root=true&includeMetadata=true",
                                        .visit = take_object, .data = survey},
                            error);
    while (ok && to_visit->len > 0) {
        g_autoptr(GPtrArray) level = dais_ids_new();
        while (to_visit->len > 0)
            g_ptr_array_add(level, g_ptr_array_steal_index(to_visit, to_visit->len - 1));
        ok = dais_i3x_bulk(survey->link, &related, level, error);
    }
    survey->to_visit = NULL;
    return ok;
}

static bool list(Survey *survey, const char *path, DaisElementHandler visit, size_t most,
                 GError **error)
{
    DaisCall call = {"GET", path, .visit = visit, .data = survey, .most = most};
    const bool ok = dais_i3x_call(survey->link, &call, error);
    survey->outline->partial |= call.partial;
    return ok;
}

static bool survey_all(Survey *survey, GError **error)
{
    if (!list(survey, "/namespaces", take_namespace, DAIS_MAX_ELEMENT, error) ||
        !list(survey, "/relationshiptypes", take_relationship, DAIS_MAX_ELEMENT, error) ||
        !list(survey, "/objecttypes", keep_type, DAIS_MAX_ELEMENT, error))
        return false;
    const char *id = NULL;
    json_t *element = NULL;
    json_object_foreach(survey->documents, id, element) {
        add_type(survey, id, element);
        if (!dais_outline_check(survey->outline, error))
            return false;
    }
    const size_t most = CLAMP((size_t)survey->outline->mirror->config.max_objects << 10,
                              2 * DAIS_MAX_ELEMENT, MOST_LISTING);
    return list(survey, "/objects?includeMetadata=true", take_object, most, error) &&
           (!survey->outline->partial || crawl(survey, error));
}

bool dais_i3x_survey(DaisLink *link, DaisOutline *outline, GError **error)
{
    g_autoptr(json_t) documents = json_object();
    g_autoptr(GHashTable) types = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_type);
    g_autoptr(GHashTable) relationships =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Survey survey = {(DaisI3xLink *)link, outline,
                     documents,           types,
                     relationships,       builtin_type(DAIS_BUILTIN_UNKNOWN)};
    if (link->mirror->config.subtree)
        outline->subtree = dais_mirror_object_id(link->mirror, link->mirror->config.subtree);
    const bool ok = survey_all(&survey, error);
    dais_shape_free(survey.unknown.shape);
    return ok;
}
