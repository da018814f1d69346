/* A ResourceID: a UUID in two halves, most significant first. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t container, fragment;
} DaisId;

#define DAIS_NULL_ID ((DaisId){0, 0})

static inline bool dais_id_equal(DaisId a, DaisId b)
{
    return a.container == b.container && a.fragment == b.fragment;
}

static inline bool dais_id_is_null(DaisId id)
{
    return dais_id_equal(id, DAIS_NULL_ID);
}

static inline uint64_t dais_id_hash(DaisId id)
{
    const uint64_t mixed = (id.container ^ id.fragment) * UINT64_C(0x9e3779b97f4a7c15);
    return mixed ^ mixed >> 32;
}

/* For a GHashTable whose keys point to ids. */
guint dais_id_key_hash(gconstpointer id);
gboolean dais_id_key_equal(gconstpointer a, gconstpointer b);

/* The name-based UUID of a thing's kind and key. Ids are stored and handed to
 * clients, so neither the method nor any caller's kinds may ever change. */
DaisId dais_id_of(const char *kind, const char *key);
/* The same for a key that is unique only within `owner`. */
DaisId dais_id_within(DaisId owner, const char *kind, const char *key);

/* 122 bits from the system's random source. */
DaisId dais_id_random(void);

DaisId dais_id_from_bytes(const unsigned char bytes[16]);
void dais_id_to_bytes(DaisId id, unsigned char bytes[16]);

/* 8-4-4-4-12 hex digits, written in lower case. Returns `text`. */
#define DAIS_ID_TEXT_SIZE 37
char *dais_id_format(DaisId id, char text[DAIS_ID_TEXT_SIZE]);
bool dais_id_parse(const char *text, DaisId *id);
