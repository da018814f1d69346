/* Making a finished outline into a change that the model will take. */
#include "bridge/outline.h"
#include "objects/shape.h"

#include <string.h>

#define DEEPEST (DAIS_MAX_DEPTH - 4) /* Levels below a mirror's folder. */

static bool is_put(const DaisNodeChange *entry, DaisKind kind)
{
    return entry && entry->action == DAIS_NODE_PUT && entry->spec.kind == kind;
}

static void leave_out(DaisNodeChange *entry)
{
    entry->action = DAIS_NODE_ITEMS_ONLY;
    entry->first_item = 0;
    entry->replace_items = false;
}

enum { UNSEEN = 0, ON_PATH = -1, OUTSIDE = -2, CUT = -3 }; /* Or else a depth. */

typedef struct {
    DaisOutline *outline;
    int *fates; /* By entry. */
    GPtrArray *path;
    bool looped;
} Trim;

/* Of an object whose parent has the fate `above`. */
static int fate_below(Trim *trim, DaisNodeChange *object, int above)
{
    DaisOutline *outline = trim->outline;
    if (object->spec.description && strstr(object->spec.description, outline->mirror->mark)) {
        trim->looped = true;
        return CUT;
    }
    const bool all = dais_id_is_null(outline->subtree);
    if (above != CUT &&
        (all ? above == OUTSIDE : dais_id_equal(object->spec.id, outline->subtree))) {
        object->spec.parent = outline->mirror->upstream.root;
        return 1;
    }
    if (above < DEEPEST)
        return above < 0 ? above : above + 1;
    dais_outline_skip(outline, "%s lies more than %d levels deep", object->spec.key, DEEPEST);
    return CUT;
}

/* Goes up to an object whose fate is known, and settles all on the way back. One whose parent is
 * unknown, or that closes a ring, counts as a root. */
static void settle(Trim *trim, DaisNodeChange *object)
{
    while (is_put(object, DAIS_KIND_OBJECT) && trim->fates[object->index] == UNSEEN) {
        trim->fates[object->index] = ON_PATH;
        g_ptr_array_add(trim->path, object);
        object = dais_change_find(trim->outline->change, object->spec.parent);
    }
    int fate = is_put(object, DAIS_KIND_OBJECT) ? trim->fates[object->index] : OUTSIDE;
    fate = fate == ON_PATH ? OUTSIDE : fate;
    while (trim->path->len > 0) {
        object = g_ptr_array_steal_index(trim->path, trim->path->len - 1);
        fate = trim->fates[object->index] = fate_below(trim, object, fate);
    }
}

/* In a ring of mirrors, each time round adds to a name what the last time did. */
static bool has_come_round(const Trim *trim, const char *key)
{
    const char *prefix = trim->outline->mirror->upstream.prefix;
    return trim->looped && g_str_has_prefix(key, prefix) && strstr(key + strlen(prefix), prefix);
}

/* Of a subtree, or in a ring, only the types in use are brought. */
static void trim_types(const Trim *trim, GHashTable *used)
{
    DaisChange *change = trim->outline->change;
    const bool narrow = trim->looped || !dais_id_is_null(trim->outline->subtree);
    for (uint32_t i = 0; i < dais_change_count(change); i++) {
        DaisNodeChange *entry = dais_change_at(change, i);
        const DaisNodeSpec *spec = &entry->spec;
        const DaisId *type = is_put(entry, DAIS_KIND_PROPERTY) ? &spec->parent : &spec->id;
        if (narrow && (is_put(entry, DAIS_KIND_TYPE) || is_put(entry, DAIS_KIND_PROPERTY)) &&
            !g_hash_table_contains(used, type))
            leave_out(entry);
        if ((is_put(entry, DAIS_KIND_RELATIONSHIP) && has_come_round(trim, spec->key)) ||
            (is_put(entry, DAIS_KIND_RECORD) && has_come_round(trim, spec->name)))
            leave_out(entry);
    }
}

static bool trim_outline(DaisOutline *outline, GError **error)
{
    DaisChange *change = outline->change;
    const uint32_t count = dais_change_count(change);
    if (!dais_id_is_null(outline->subtree) && !dais_change_find(change, outline->subtree))
        return dais_fail(error, DAIS_ERROR_NOT_FOUND, "it has no subtree \"%s\"",
                         outline->mirror->config.subtree);
    g_autofree int *fates = g_new0(int, count);
    g_autoptr(GPtrArray) path = g_ptr_array_new();
    g_autoptr(GHashTable) used = g_hash_table_new(dais_id_key_hash, dais_id_key_equal);
    Trim trim = {outline, fates, path};
    for (uint32_t i = 0; i < count; i++)
        settle(&trim, dais_change_at(change, i));
    for (uint32_t i = 0; i < count; i++) {
        if (fates[i] > 0)
            g_hash_table_add(used, &dais_change_at(change, i)->spec.type);
        else if (fates[i] < 0)
            leave_out(dais_change_at(change, i));
    }
    trim_types(&trim, used);
    return true;
}

static void add_text(GChecksum *sum, const char *text)
{
    g_checksum_update(sum, (const guchar *)(text ? text : ""), text ? (gssize)strlen(text) + 1 : 1);
}

/* Planning even a change of nothing would hold up all writes for as long as a large import. */
static char *digest_of(const DaisChange *change)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_MD5);
    g_autoptr(GString) text = g_string_new(NULL);
    for (uint32_t i = 0; i < dais_change_count(change); i++) {
        const DaisNodeChange *entry = dais_change_at(change, i);
        if (entry->action != DAIS_NODE_PUT)
            continue;
        const DaisId ids[] = {entry->spec.id, entry->spec.parent, entry->spec.type};
        g_checksum_update(sum, (const guchar *)ids, sizeof ids);
        add_text(sum, entry->spec.name);
        add_text(sum, entry->spec.description);
        add_text(sum, entry->spec.document);
        for (const DaisItemChange *item = dais_change_item(change, entry->first_item); item;
             item = dais_change_item(change, item->next)) {
            const uint64_t facts[] = {dais_id_hash(item->property.id), item->action, item->access,
                                      item->sample.quality};
            g_checksum_update(sum, (const guchar *)facts, sizeof facts);
            g_string_truncate(text, 0);
            if (item->action == DAIS_ITEM_CONSTANT)
                dais_value_format(item->sample.value, text);
            add_text(sum, text->str);
        }
    }
    return g_strdup(g_checksum_get_string(sum));
}

static bool is_stale(const DaisChange *change, const DaisModel *model, DaisNode node)
{
    const DaisNodeChange *entry = dais_change_find(change, dais_node_id(model, node));
    return !entry || entry->action != DAIS_NODE_PUT;
}

/* What the user has put below an object that goes moves up, and is not lost. */
static void remove_object(DaisChange *change, const DaisModel *model, DaisNode object,
                          const char *prefix, DaisId refuge)
{
    dais_change_remove(change, dais_node_id(model, object));
    const DaisNodes children = dais_node_children(model, object);
    for (uint32_t i = 0; i < children.count; i++) {
        DaisNodeSpec spec = dais_node_spec(model, children.at[i]);
        spec.parent = refuge;
        if (!spec.key || !g_str_has_prefix(spec.key, prefix))
            dais_change_put(change, &spec);
    }
}

static bool is_type_from(const DaisModel *model, DaisNode node, const char *name,
                         const char *prefix)
{
    const char *key = dais_node_key(model, node);
    if (!key || !g_str_has_prefix(key, prefix))
        return false;
    if (dais_node_kind(model, node) == DAIS_KIND_TYPE)
        return dais_id_equal(dais_node_id(model, node), dais_mirrored_type_id(key));
    g_autoptr(json_t) document = dais_document_parse(dais_node_document(model, node));
    return !g_strcmp0(dais_member_text(document, DAIS_MIRROR_MEMBER), name);
}

static void sweep_type(DaisChange *change, const DaisModel *model, DaisNode type)
{
    const DaisNodes properties = dais_node_children(model, type);
    if (is_stale(change, model, type))
        dais_change_remove(change, dais_node_id(model, type));
    for (uint32_t i = 0; i < properties.count; i++)
        if (is_stale(change, model, properties.at[i]))
            dais_change_remove(change, dais_node_id(model, properties.at[i]));
}

void dais_change_sweep_mirror(DaisChange *change, const DaisModel *model, const char *name)
{
    g_autofree char *prefix = g_strconcat(name, ":", NULL);
    const DaisId root = dais_object_id(name);
    const bool dropped = dais_change_find(change, root) != NULL;
    const DaisId refuge = dropped ? dais_node_id(model, model->plant) : root;
    g_autoptr(GArray) objects = dais_mirrored_nodes(model, root, prefix);
    if (dropped)
        remove_object(change, model, dais_model_find(model, root), prefix, refuge);
    for (guint i = 0; i < objects->len; i++)
        if (is_stale(change, model, g_array_index(objects, DaisNode, i)))
            remove_object(change, model, g_array_index(objects, DaisNode, i), prefix, refuge);

    const DaisNodes tops = dais_node_children(model, model->root);
    for (uint32_t t = 0; t < tops.count; t++) {
        const DaisNodes types = dais_node_children(model, tops.at[t]);
        for (uint32_t i = 0;
             dais_node_kind(model, tops.at[t]) == DAIS_KIND_SCHEMA && i < types.count; i++)
            if (is_type_from(model, types.at[i], name, prefix))
                sweep_type(change, model, types.at[i]);
    }
    const DaisNodes spaces = dais_shelf_records(model, DAIS_RELAYED_SHELF);
    for (uint32_t i = 0; i < spaces.count; i++)
        if (g_str_has_prefix(dais_node_name(model, spaces.at[i]), prefix) &&
            is_stale(change, model, spaces.at[i]))
            dais_change_remove(change, dais_node_id(model, spaces.at[i]));
}

/* Makes way for what the model has that is not the upstream's to say. */
static bool defer_to_model(DaisOutline *outline, DaisNodeChange *entry, GError **error)
{
    const DaisModel *model = outline->mirror->model;
    const DaisNode node =
        entry->action == DAIS_NODE_PUT ? dais_model_find(model, entry->spec.id) : 0;
    if (node && entry->spec.kind == DAIS_KIND_SCHEMA)
        leave_out(entry);
    if (!node || entry->spec.kind != DAIS_KIND_OBJECT)
        return true;
    if (dais_node_item_named(model, node, DAIS_EXTRA_LABEL, strlen(DAIS_EXTRA_LABEL)) &&
        outline->mirror->protocol == &dais_over_i3x &&
        !dais_change_find_item(outline->change, entry, DAIS_EXTRA_LABEL))
        dais_change_put_extra(outline->change, entry, entry->spec.type);
    return dais_node_upstream(model, node) == &outline->mirror->upstream ||
           dais_fail(error, DAIS_ERROR_DUPLICATE,
                     "the elementId %s belongs to a node outside the mirror", entry->spec.key);
}

static void hold_nodes(DaisMirror *mirror)
{
    g_autoptr(GArray) old = mirror->held;
    mirror->held =
        dais_mirrored_nodes(mirror->model, mirror->upstream.root, mirror->upstream.prefix);
    for (guint i = 0; i < mirror->held->len; i++)
        dais_node_hold(mirror->model, g_array_index(mirror->held, DaisNode, i));
    for (guint i = 0; i < old->len; i++)
        dais_node_release(mirror->model, g_array_index(old, DaisNode, i));
    DAIS_LOCK(&mirror->mutex);
    mirror->status.objects = mirror->held->len;
}

static bool commit(DaisOutline *outline, GError **error)
{
    DaisMirror *mirror = outline->mirror;
    DAIS_EDIT(mirror->model);
    if (!dais_outline_check(outline, error))
        return false;
    for (uint32_t i = 0; i < dais_change_count(outline->change); i++)
        if (!defer_to_model(outline, dais_change_at(outline->change, i), error))
            return false;
    if (!outline->partial)
        dais_change_sweep_mirror(outline->change, mirror->model, mirror->config.name);
    if (!dais_model_commit(mirror->model, outline->change, error))
        return false;
    hold_nodes(mirror);
    mirror->protocol->bind(outline->link, outline);
    return true;
}

bool dais_outline_install(DaisOutline *outline, GError **error)
{
    DaisLink *link = outline->link;
    if (!trim_outline(outline, error))
        return false;
    g_autofree char *digest = digest_of(outline->change);
    if (!g_strcmp0(digest, link->digest))
        return true;
    if (!commit(outline, error))
        return false;
    g_free(link->digest);
    link->digest = g_steal_pointer(&digest);
    if (outline->skipped)
        dais_mirror_note(
            outline->mirror, "%u thing%s in its model could not be taken as given; first, %s",
            outline->skipped, outline->skipped == 1 ? "" : "s", outline->first_skipped);
    return true;
}
