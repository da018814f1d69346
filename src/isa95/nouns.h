/* The nouns of ISA-95 Part 5, the links between them, and the versions of B2MML.
 * The engine knows no noun but through these tables. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum { DAIS_V0401, DAIS_V05, DAIS_V0600, DAIS_V0700, DAIS_N_VERSIONS } DaisVersion;

const char *dais_version_name(DaisVersion version);
const char *dais_version_namespace(DaisVersion version);
/* By name or by namespace; DAIS_N_VERSIONS if there is none. */
DaisVersion dais_version_find(const char *text);
/* A set of versions is written as digits: "456" is all but V0700. */
bool dais_version_in(DaisVersion version, const char *digits);

typedef enum {
    DAIS_FAMILY_RESOURCE,   /* Has properties. A CHANGE needs an exact ID. */
    DAIS_FAMILY_DEFINITION, /* A CHANGE merges into each match. */
    DAIS_FAMILY_WHOLE,      /* A CHANGE replaces one object. */
    DAIS_FAMILY_TIMED,      /* May come without an ID, and be picked by selectors. */
} DaisFamily;

/* How StartTime and EndTime in a request pick objects. */
typedef enum { DAIS_SPAN_NONE, DAIS_SPAN_OVERLAP, DAIS_SPAN_WITHIN, DAIS_SPAN_STAMP } DaisSpan;

enum {
    DAIS_NOUN_EXACT_REPLACES = 1 << 0,
    DAIS_NOUN_NO_WILD_CHANGE = 1 << 1,
    DAIS_NOUN_CAPABILITY = 1 << 2, /* Selectors may be wildcards, and limit what is shown. */
};

typedef struct {
    const char *name, *versions;
    const char *code; /* Its TransactionNoun. */
    DaisFamily family;
    DaisSpan span;
    const char *selectors; /* Names, beyond the times and the scope. */
    unsigned flags;
} DaisNoun;

/* Ends with a row of zeros. */
extern const DaisNoun DAIS_NOUNS[];

const DaisNoun *dais_noun_find(const char *name);
/* The name that follows the verb in the root of its messages. It may be a wrapper's. */
const char *dais_noun_carrier(const DaisNoun *noun, DaisVersion version);
bool dais_noun_changes_by_wildcard(const DaisNoun *noun);

typedef enum {
    DAIS_END_MANY,    /* A list of IDs. */
    DAIS_END_ONE,     /* One ID. */
    DAIS_END_UNSAID,  /* One, for which B2MML has no element. */
    DAIS_END_HIDDEN,  /* Many, likewise. It lets an object take links to it along when it goes. */
    DAIS_END_NESTED,  /* The other objects themselves, which are shown by ID alone. */
    DAIS_END_MAPPING, /* Elements that name both objects, and say more. */
    DAIS_END_TESTS,   /* Elements that name a resource and one of its properties. */
    DAIS_END_TESTED,  /* IDs of test specifications, inside properties. */
} DaisEndShape;

/* One end of a kind of link. */
typedef struct {
    const char *noun, *element;
    DaisEndShape shape;
    bool refers; /* The address space shows it. The other end may have too many. */
} DaisEnd;

/* Ends with a row of zeros. */
extern const DaisEnd DAIS_ENDS[];

#define DAIS_EACH_END(end, of)                                                                     \
    for (const DaisEnd *end = DAIS_ENDS; (end)->noun; (end)++)                                     \
        if (g_str_equal((end)->noun, (of)->name))

static inline const DaisEnd *dais_end_opposite(const DaisEnd *end)
{
    return &DAIS_ENDS[(end - DAIS_ENDS) ^ 1];
}

/* Whether a list of words with spaces between them has this one. Accepts a NULL list. */
bool dais_words_have(const char *words, const char *word);
