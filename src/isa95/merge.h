/* What the verbs do to the contents of one object. Children that have an ID are matched
 * by it. Each function returns whether `stored` changed. */
#pragma once

#include "isa95/element.h"

/* CHANGE: merges matched children, adds the unmatched, and replaces those without an ID
 * as a list. */
bool dais_element_merge(DaisElement *stored, const DaisElement *given);

/* ADD to an object that exists: adds contained elements, and alters nothing. Sets
 * `differs` if that leaves something otherwise than it was given. */
bool dais_element_extend(DaisElement *stored, const DaisElement *given, bool *differs);

/* Whether a request names contained elements by ID. */
bool dais_element_names_contents(const DaisElement *asked);

/* REMOVE: takes the deepest elements that `asked` names, by pattern, and adds the paths
 * to them to `taken`. Sets `missing` to an exact ID's element that has no match. */
bool dais_element_subtract(DaisElement *stored, const DaisElement *asked, DaisElement *taken,
                           const DaisElement **missing);

bool dais_element_equal(const DaisElement *a, const DaisElement *b);
