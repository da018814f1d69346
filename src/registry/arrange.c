#include "registry/arrange.h"

#include "registry/query.h"

#include <string.h>

typedef struct Name {
    DaisSpot spot;
    DaisNode entry, node;  /* The node is the one it is bound to, or else the entry. */
    struct Name *listed;   /* The name under which that node is listed: often this one. */
    struct Name *above;    /* A listed one, or NULL at the top. */
    struct Name *namesake; /* The next with the same IDInSource. */
    const struct Name *visitor;
} Name;

struct DaisArrangement {
    const DaisModel *model;
    Name root, *names; /* In the order of IDInSource, then of registry and category. */
    uint32_t count;
    GHashTable *by_node, *by_place;
    GStringChunk *labels;
    GArray *children;
};

static guint hash_place(gconstpointer key)
{
    const DaisSpot *spot = key;
    return g_str_hash(spot->label) ^ spot->parent * 0x9e3779b1U;
}

static gboolean same_place(gconstpointer first, gconstpointer second)
{
    const DaisSpot *a = first, *b = second;
    return a->parent == b->parent && strcmp(a->label, b->label) == 0;
}

static gint compare_names(gconstpointer a, gconstpointer b, gpointer model)
{
    return strcmp(dais_node_name(model, *(const DaisNode *)a),
                  dais_node_name(model, *(const DaisNode *)b));
}

static GArray *entries_of(const DaisModel *model, const char *source)
{
    g_autoptr(GArray) folders = dais_cir_source_folders(model);
    GArray *entries = dais_cir_hits_new();
    for (guint i = 0; i < folders->len; i++) {
        const DaisNode folder = g_array_index(folders, DaisNode, i);
        const DaisNodes children = dais_node_children(model, folder);
        if (strcmp(dais_node_name(model, folder), source) == 0)
            g_array_append_vals(entries, children.at, children.count);
    }
    dais_cir_hits_sort(model, entries);
    g_array_sort_with_data(entries, compare_names, (gpointer)model); /* It is stable. */
    return entries;
}

static void bind_names(DaisArrangement *a, const GArray *entries, GHashTable *by_name)
{
    for (uint32_t i = 0; i < a->count; i++) {
        Name *name = &a->names[i];
        name->entry = g_array_index(entries, DaisNode, i);
        name->spot.label = dais_node_name(a->model, name->entry);
        const DaisNode object = dais_entry_object(a->model, name->entry);
        name->node = object ? object : name->entry;
        name->listed = g_hash_table_lookup(a->by_node, GUINT_TO_POINTER(name->node));
        if (!name->listed)
            g_hash_table_insert(a->by_node, GUINT_TO_POINTER(name->node), name->listed = name);
        if (i > 0 && strcmp(name[-1].spot.label, name->spot.label) == 0)
            name[-1].namesake = name;
        else
            g_hash_table_insert(by_name, (gpointer)name->spot.label, name);
    }
}

/* Of several of that name, the one in the asker's own category; or else the first. */
static Name *named(const DaisArrangement *a, GHashTable *by_name, const Name *asker,
                   const char *text)
{
    g_autofree char *token = g_strstrip(g_strdup(text));
    Name *first = g_hash_table_lookup(by_name, token);
    for (Name *name = first; name; name = name->namesake)
        if (dais_node_parent(a->model, name->entry) == dais_node_parent(a->model, asker->entry))
            return name;
    return first;
}

static void adopt(const Name *parent, Name *child)
{
    if (parent && child && parent->listed != child->listed &&
        (!child->above || parent->listed < child->above))
        child->above = parent->listed;
}

static void read_kin(DaisArrangement *a, GHashTable *by_name, Name *name)
{
    const char *text = dais_entry_text(a->model, name->entry, DAIS_ENTRY_PROPERTIES);
    g_autoptr(json_t) properties = strstr(text, "EntityID\"") ? dais_document_parse(text) : NULL;
    for (size_t i = 0; i < json_array_size(properties); i++) {
        const json_t *property = json_array_get(properties, i),
                     *values = json_object_get(property, "PropertyValue");
        const char *id = dais_cir_field(property, "ID");
        for (size_t v = 0; v < json_array_size(values); v++) {
            const char *other = dais_cir_field(json_array_get(values, v), "Value");
            if (strcmp(id, "ParentEntityID") == 0)
                adopt(named(a, by_name, name, other), name);
            else if (strcmp(id, "ChildEntityID") == 0)
                adopt(name, named(a, by_name, name, other));
        }
    }
}

/* The first name of each cycle goes to the top. */
static void break_cycles(DaisArrangement *a)
{
    for (const Name *start = a->names; start < a->names + a->count; start++) {
        Name *at = start->listed;
        for (; at && !at->visitor; at = at->above)
            at->visitor = start;
        if (!at || at->visitor != start)
            continue;
        Name *first = at;
        for (Name *member = at->above; member != at; member = member->above)
            first = MIN(first, member);
        first->above = NULL;
    }
}

/* A name that another node has already in that place gets its category after it. */
static void place(DaisArrangement *a, Name *name)
{
    name->spot.parent = name->above ? name->above->node : a->model->root;
    for (const Name *holder;
         (holder = g_hash_table_lookup(a->by_place, &name->spot)) && holder->node != name->node;) {
        g_autofree char *longer =
            g_strconcat(name->spot.label, "~",
                        dais_node_name(a->model, dais_cir_owner(a->model, name->entry)), NULL);
        name->spot.label = g_string_chunk_insert(a->labels, longer);
    }
    g_hash_table_add(a->by_place, &name->spot);
}

static gint compare_spots(gconstpointer first, gconstpointer second)
{
    const DaisSpot *a = *(const DaisSpot *const *)first, *b = *(const DaisSpot *const *)second;
    return a->parent != b->parent ? (gint)a->parent - (gint)b->parent : strcmp(a->label, b->label);
}

static void list_children(DaisArrangement *a)
{
    g_autoptr(GPtrArray) listed = g_ptr_array_new();
    for (Name *name = a->names; name < a->names + a->count; name++)
        if (name->listed == name)
            g_ptr_array_add(listed, name);
    g_ptr_array_sort(listed, compare_spots);
    g_array_set_size(a->children, listed->len);
    for (guint i = 0; i < listed->len; i++) {
        const Name *name = listed->pdata[i];
        DaisNodes *siblings = &(name->above ? name->above : &a->root)->spot.children;
        DaisNode *slot = &g_array_index(a->children, DaisNode, i);
        *slot = name->node;
        *siblings = (DaisNodes){siblings->count ? siblings->at : slot, siblings->count + 1};
    }
}

DaisArrangement *dais_arrangement_new(const DaisModel *model, const char *source)
{
    g_autoptr(GArray) entries = entries_of(model, source);
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
    DaisArrangement *a = g_new(DaisArrangement, 1);
    *a = (DaisArrangement){model,
                           {.spot.label = ""},
                           g_new0(Name, entries->len + 1),
                           entries->len,
                           g_hash_table_new(NULL, NULL),
                           g_hash_table_new(hash_place, same_place),
                           g_string_chunk_new(4096),
                           dais_cir_hits_new()};
    g_hash_table_insert(a->by_node, GUINT_TO_POINTER(model->root), &a->root);
    bind_names(a, entries, by_name);
    for (uint32_t i = 0; i < a->count; i++)
        read_kin(a, by_name, &a->names[i]);
    break_cycles(a);
    for (uint32_t i = 0; i < a->count; i++)
        place(a, &a->names[i]);
    list_children(a);
    return a;
}

void dais_arrangement_free(DaisArrangement *arrangement)
{
    g_hash_table_unref(arrangement->by_node);
    g_hash_table_unref(arrangement->by_place);
    g_string_chunk_free(arrangement->labels);
    g_array_unref(arrangement->children);
    g_free(arrangement->names);
    g_free(arrangement);
}

const DaisSpot *dais_arrangement_spot(const DaisArrangement *arrangement, DaisNode node)
{
    return g_hash_table_lookup(arrangement->by_node, GUINT_TO_POINTER(node));
}

DaisNode dais_arrangement_child(const DaisArrangement *arrangement, DaisNode parent,
                                const char *label, size_t length)
{
    g_autofree char *text = g_strndup(label, length);
    const Name *name = strlen(text) == length
                           ? g_hash_table_lookup(arrangement->by_place, &(DaisSpot){parent, text})
                           : NULL;
    return name ? name->node : 0;
}
