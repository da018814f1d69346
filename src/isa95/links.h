/* Links as messages have them: elements of an object, which are kept apart from it. */
#pragma once

#include "isa95/objects.h"

/* The end that a child of such an object stands for, or NULL. */
const DaisEnd *dais_links_end(const DaisNoun *noun, const DaisElement *child);
/* The ID of the other object; NULL if the child gives none. */
const char *dais_links_target(const DaisEnd *end, const DaisElement *child);

/* A copy of `given` without its links. */
DaisElement *dais_links_without(const DaisNoun *noun, const DaisElement *given);
/* A copy of the object with them. */
DaisElement *dais_links_with(DaisObjects *objects, const DaisObject *object);

/* These return whether anything changed. */

/* Makes the links that `given` has. With `differs`, those that exist are left alone and
 * it is set if they disagree. Without, each list of IDs replaces the stored one. */
bool dais_links_put(DaisObjects *objects, const DaisObject *object, const DaisElement *given,
                    bool *differs);
/* Breaks those of the properties in `taken`, and those that `asked` lists, which it adds there. */
bool dais_links_break(DaisObjects *objects, const DaisObject *object, const DaisElement *asked,
                      DaisElement *taken);
void dais_links_break_all(DaisObjects *objects, const DaisObject *object);
/* Whether a REMOVE lists links. One that an object has just one of is only an attribute. */
bool dais_links_are_listed(const DaisNoun *noun, const DaisElement *asked);
