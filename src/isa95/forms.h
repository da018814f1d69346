/* How each version of B2MML spells and orders the children of an element. The engine
 * has one name for a thing in all versions: V0600's, without its misspellings. */
#pragma once

#include "isa95/nouns.h"

typedef struct DaisForm DaisForm;

/* A place for a child. */
typedef struct {
    const char *name, *spelling;
    const char *filler;   /* The text to write if the child is missing; NULL if it may be. */
    const DaisForm *form; /* NULL for one that holds only text. */
    const char *codes;    /* The texts that it may have, each between bars; or NULL for any. */
} DaisSlot;

struct DaisForm {
    GArray *slots;     /* DaisSlot, in order. */
    GHashTable *index; /* One more than a slot's number, by name and by spelling. */
};

/* The form of a DataArea: it has a slot for each noun and wrapper of the version. */
const DaisForm *dais_form_of_data(DaisVersion version);
/* Accepts a NULL form. */
const DaisSlot *dais_form_slot(const DaisForm *form, const char *name);

/* layouts.c: the tables that forms are made from. Each ends with a row of zeros. */

typedef struct {
    const char *versions, *elements, *children;
} DaisLayout;
extern const DaisLayout DAIS_LAYOUTS[];
/* The lists of codes that differ between versions, in place of the children. */
extern const DaisLayout DAIS_CODES[];

typedef struct {
    const char *name, *spellings;
} DaisSynonyms;
extern const DaisSynonyms DAIS_SYNONYMS[];
