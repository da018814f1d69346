/* Which objects a request picks, beyond what its ID says, and how much of each a GET
 * shows. In a request, IDs are patterns. */
#pragma once

#include "isa95/element.h"
#include "isa95/nouns.h"

/* Whether `stored` has the name and the ID asked for; without an ID, the attributes. */
bool dais_select_names(const DaisElement *asked, const DaisElement *stored);
/* Whether it has one of the Values asked for, if any is. */
bool dais_select_has_values(const DaisElement *asked, const DaisElement *stored);

/* Whether this child of a request is a selector of the noun, with a value. */
bool dais_select_is_selector(const DaisNoun *noun, const DaisElement *child);
/* Whether the request has one, at any depth. */
bool dais_select_has_selector(const DaisNoun *noun, const DaisElement *asked);
/* Refuses times and patterns that cannot be read. */
bool dais_select_check(const DaisNoun *noun, const DaisElement *asked, GError **error);

/* Whether an object passes the request's selectors and attributes. */
bool dais_select_picks(const DaisNoun *noun, const DaisElement *asked, const DaisElement *stored);

/* Drops from `shown` the properties and capabilities that were not asked for. False if
 * the object lacks a property value that was. */
bool dais_select_narrow(const DaisNoun *noun, const DaisElement *asked, DaisElement *shown);
