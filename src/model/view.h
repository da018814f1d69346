/* A view arranges nodes in one tree, and so gives them pathnames. All views
 * share the root. Everything here needs a lock on the model. */
#pragma once

#include "model/model.h"

typedef struct DaisView DaisView;

typedef struct {
    bool (*contains)(const DaisView *view, DaisNode node);
    DaisNode (*parent)(const DaisView *view, DaisNode node);
    const char *(*label)(const DaisView *view, DaisNode node);
    DaisNode (*child)(const DaisView *view, DaisNode parent, const char *label, size_t length);
    /* In label order. */
    DaisNodes (*children)(const DaisView *view, DaisNode parent);
} DaisViewShape;

struct DaisView {
    const DaisViewShape *shape;
    DaisModel *model;
    DaisTree tree;
    void *data;
};

/* The views that follow the nodes' own parents. */
DaisView dais_view_of_tree(DaisModel *model, DaisTree tree);

static inline DaisView dais_view_default(DaisModel *model)
{
    return dais_view_of_tree(model, DAIS_TREE_DEFAULT);
}

static inline DaisView dais_view_schema(DaisModel *model)
{
    return dais_view_of_tree(model, DAIS_TREE_SCHEMA);
}

static inline bool dais_view_contains(const DaisView *view, DaisNode node)
{
    return node && view->shape->contains(view, node);
}

static inline DaisNode dais_view_parent(const DaisView *view, DaisNode node)
{
    return view->shape->parent(view, node);
}

/* The root's is empty. */
static inline const char *dais_view_label(const DaisView *view, DaisNode node)
{
    return node == view->model->root ? "" : view->shape->label(view, node);
}

static inline DaisNodes dais_view_children(const DaisView *view, DaisNode parent)
{
    return view->shape->children(view, parent);
}

/* These give 0 for what is not in the view. */
DaisNode dais_view_find(const DaisView *view, DaisId id);
DaisItem dais_view_find_item(const DaisView *view, DaisId node, DaisId property);

/* This one also finds a node that has been removed, while its number lasts. */
DaisNode dais_view_find_ever(const DaisView *view, DaisId id);

static inline bool dais_view_is_default(const DaisView *view)
{
    return view->tree == DAIS_TREE_DEFAULT;
}

/* Pathnames are read encoded or not, and with or without the first slash. */
DaisNode dais_view_resolve(const DaisView *view, const char *pathname);
DaisItem dais_view_resolve_item(const DaisView *view, const char *pathname);

/* Appends a slash, unless `out` ends with the root's, and a label. */
void dais_pathname_append(GString *out, const char *label, bool encode);

/* These replace the contents of `out`, and return its text. */
const char *dais_view_pathname(const DaisView *view, DaisNode node, bool encode, GString *out);
const char *dais_view_item_pathname(const DaisView *view, DaisItem item, GString *out);
