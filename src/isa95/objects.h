/* The objects and links that a transaction has looked at, as they will be after it.
 *
 * An object is the document of its node under /isa95. A link is two hidden records, one
 * below each of its ends, so it needs neither object, and adding one to a class costs the
 * same however many members that has. The model must stand still while this lasts. */
#pragma once

#include "isa95/element.h"
#include "isa95/nouns.h"
#include "model/builtin.h"

typedef struct {
    const DaisNoun *noun;
    char *id, *pathname;
    DaisId node;
    DaisElement *tree; /* Without its links. NULL if there is no such object. */
    bool dirty;
} DaisObject;

typedef struct DaisObjects DaisObjects;

DaisObjects *dais_objects_new(const DaisModel *model);
void dais_objects_free(DaisObjects *objects);

/* Never NULL. It lasts as long as `objects`. */
DaisObject *dais_objects_get(DaisObjects *objects, const DaisNoun *noun, const char *id);
/* Those that exist and match, in the order of their IDs. */
GPtrArray *dais_objects_match(DaisObjects *objects, const DaisNoun *noun, const char *pattern);

/* The IDs that the object `id` is linked to, in order. */
GPtrArray *dais_links_list(DaisObjects *objects, const DaisEnd *end, const char *id);
/* What a link says besides, often ""; NULL if there is no such link. */
const char *dais_links_get(DaisObjects *objects, const DaisEnd *end, const char *id,
                           const char *target);
/* Makes a link, or with a NULL `document` breaks it. An end that takes one link loses
 * its last. Returns whether anything changed. */
bool dais_links_set(DaisObjects *objects, const DaisEnd *end, const char *id, const char *target,
                    const char *document);

void dais_objects_save(DaisObjects *objects, DaisChange *change);

/* project.c */

char *dais_isa95_pathname(const char *noun, const char *id);
/* Puts the nodes and items that show an object, and removes those that no longer do. */
void dais_object_project(const DaisObject *object, DaisObjects *objects, const DaisModel *model,
                         DaisChange *change);
