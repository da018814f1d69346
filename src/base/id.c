#include "base/id.h"

#include <string.h>
#include <uuid.h>

/* daisd's UUID namespace: 6f1d3c52-8b0e-4a57-9c44-d2a15e7b90c3. */
static const DaisId NAMESPACE = {0x6f1d3c528b0e4a57, 0x9c44d2a15e7b90c3};

guint dais_id_key_hash(gconstpointer id)
{
    return (guint)dais_id_hash(*(const DaisId *)id);
}

gboolean dais_id_key_equal(gconstpointer a, gconstpointer b)
{
    return dais_id_equal(*(const DaisId *)a, *(const DaisId *)b);
}

DaisId dais_id_from_bytes(const unsigned char bytes[16])
{
    uint64_t halves[2];
    memcpy(halves, bytes, sizeof halves);
    return (DaisId){GUINT64_FROM_BE(halves[0]), GUINT64_FROM_BE(halves[1])};
}

void dais_id_to_bytes(DaisId id, unsigned char bytes[16])
{
    const uint64_t halves[2] = {GUINT64_TO_BE(id.container), GUINT64_TO_BE(id.fragment)};
    memcpy(bytes, halves, sizeof halves);
}

DaisId dais_id_within(DaisId owner, const char *kind, const char *key)
{
    char small[256];
    const size_t size = strlen(kind) + strlen(key) + 2;
    g_autofree char *large = size > sizeof small ? g_malloc(size) : NULL;
    char *name = large ? large : small;
    stpcpy(stpcpy(stpcpy(name, kind), ":"), key);

    uuid_t space, uuid;
    dais_id_to_bytes(owner, space);
    uuid_generate_sha1(uuid, space, name, size - 1);
    return dais_id_from_bytes(uuid);
}

DaisId dais_id_of(const char *kind, const char *key)
{
    return dais_id_within(NAMESPACE, kind, key);
}

DaisId dais_id_random(void)
{
    uuid_t uuid;
    uuid_generate_random(uuid);
    return dais_id_from_bytes(uuid);
}

char *dais_id_format(DaisId id, char text[DAIS_ID_TEXT_SIZE])
{
    uuid_t uuid;
    dais_id_to_bytes(id, uuid);
    uuid_unparse_lower(uuid, text);
    return text;
}

bool dais_id_parse(const char *text, DaisId *id)
{
    uuid_t uuid;
    if (uuid_parse(text, uuid) != 0)
        return false;
    *id = dais_id_from_bytes(uuid);
    return true;
}
