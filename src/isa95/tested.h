/* Links between a test specification and a property of a resource. The specification lists
 * each as a Tested...Property, and the property gives the specification's ID. One link joins
 * the two objects, and its document lists the properties as the specification does. */
#pragma once

#include "isa95/objects.h"

/* `end` is the resource's in all of these. The first two return whether anything changed. */

bool dais_tested_set(DaisObjects *objects, const DaisEnd *end, const char *resource,
                     const char *property, const char *specification, bool linked);
/* Makes the links that the properties of `given` have. With `replace`, a property that
 * names specifications loses its others. */
bool dais_tested_put(DaisObjects *objects, const DaisEnd *end, const char *resource,
                     const DaisElement *given, bool replace);
/* Breaks those of the properties in `taken` that the object no longer has. */
void dais_tested_forget(DaisObjects *objects, const DaisEnd *end, const DaisObject *object,
                        const DaisElement *taken);
/* Gives the properties of `shown` the ID of one specification, where it tests them. */
void dais_tested_show(DaisObjects *objects, const DaisEnd *end, const char *resource,
                      const char *specification, DaisElement *shown);
