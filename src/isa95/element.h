/* An ISA-95 object as a tree of elements, in no version's spelling. Trees come from
 * the XML reader, so none is more than 200 deep. */
#pragma once

#include "base/error.h"

typedef struct {
    char *name;
    char *text;       /* Never NULL. For a foreign element, the whole of its XML. */
    char *attributes; /* As XML, with a space before each; or NULL. */
    GPtrArray *children;
    unsigned line;
    bool foreign; /* In another namespace. It is kept, and never looked into. */
    bool stray;   /* The sender's version has no such element there. */
} DaisElement;

DaisElement *dais_element_new(const char *name, const char *text);
DaisElement *dais_element_copy(const DaisElement *element);
/* Accepts NULL. */
void dais_element_free(DaisElement *element);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisElement, dais_element_free)

static inline guint dais_element_count(const DaisElement *element)
{
    return element->children ? element->children->len : 0;
}

static inline DaisElement *dais_element_at(const DaisElement *element, guint index)
{
    return element->children && index < element->children->len ? element->children->pdata[index]
                                                               : NULL;
}

#define DAIS_EACH_CHILD(child, parent)                                                             \
    for (guint child##_at = 0, child##_on = 1; child##_on; child##_on = 0)                         \
        for (DaisElement * child; ((child) = dais_element_at(parent, child##_at)); child##_at++)

static inline bool dais_element_is(const DaisElement *element, const char *name)
{
    return g_str_equal(element->name, name);
}

/* Takes over `child`, and returns it. */
DaisElement *dais_element_add(DaisElement *parent, DaisElement *child);
/* Keeps the children for which `keep` holds. Returns whether any went. */
bool dais_element_filter(DaisElement *parent, bool (*keep)(DaisElement *child, void *data),
                         void *data);
void dais_element_drop(DaisElement *parent, const char *name);

/* The first of that name, or NULL. These two accept a NULL parent. */
DaisElement *dais_element_child(const DaisElement *parent, const char *name);
/* The text of that child; NULL if it is missing or empty. */
const char *dais_element_get(const DaisElement *parent, const char *name);
void dais_element_set_id(DaisElement *element, const char *id);

static inline const char *dais_element_id(const DaisElement *element)
{
    return dais_element_get(element, "ID");
}

/* Whether it describes its parent, as a text, a quantity or a place does, and is not
 * an object that the parent contains. */
bool dais_element_is_attribute(const DaisElement *element);
bool dais_element_is_property(const DaisElement *element);
/* Whether an element of this name holds a time. */
bool dais_names_time(const char *name);
/* The ValueString or QuantityString, or NULL. */
const char *dais_element_value(const DaisElement *element);

/* Sets `error`, with the element's line first, and returns false. */
#define dais_element_fail(element, error, code, format, ...)                                       \
    dais_fail(error, code, "%u: " format, (element)->line, ##__VA_ARGS__)
