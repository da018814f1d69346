/* An outline is an upstream's model, as a survey finds it: a change set in the making. The
 * protocols put in all that they see. What is outside the subtree, or has come round from this very
 * mirror, is cut out afterwards, and what the upstream no longer has is removed. */
#pragma once

#include "bridge/link.h"
#include "model/builtin.h"

#define DAIS_MAX_UPSTREAM_ID 1900 /* Bytes. */

struct DaisOutline {
    DaisLink *link;
    DaisMirror *mirror;
    DaisChange *change;
    DaisId subtree;   /* The one object to keep, with all below it; or the null id for all. */
    bool partial;     /* The upstream could not tell all, so nothing is removed. */
    GArray *bindings; /* For the protocol's own use; or NULL. */

    size_t bytes;
    unsigned nodes, skipped;
    char *first_skipped;
};

DaisOutline *dais_outline_new(DaisLink *link);
void dais_outline_free(DaisOutline *outline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisOutline, dais_outline_free)

/* NAME:ID, and the ResourceID of the object that has that elementId. */
char *dais_mirror_key(const DaisMirror *mirror, const char *id);
DaisId dais_mirror_object_id(const DaisMirror *mirror, const char *id);
/* The upstream's id of a mirrored node. Needs a lock. */
const char *dais_mirror_upstream_id(const DaisMirror *mirror, DaisNode node);

/* Counts one thing that is left out, or taken only in part. The first is reported. */
void dais_outline_skip(DaisOutline *outline, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Puts an object, a type or a relationship type. The key is the upstream's id, and the id is worked
 * out from that. The parent of a type is its schema. NULL if it is left out. */
DaisNodeChange *dais_outline_put(DaisOutline *outline, DaisNodeSpec spec);
/* Returns its id. With no URI, it is the mirror's own. */
DaisId dais_outline_put_schema(DaisOutline *outline, const char *uri, const char *name);
/* A live item, with no more rights than the mirror allows. */
void dais_outline_put_live(DaisOutline *outline, DaisNodeChange *object, DaisProperty property,
                           DaisAccess access);
/* Takes over the sample, and converts it. */
void dais_outline_put_constant(DaisOutline *outline, DaisNodeChange *object, DaisProperty property,
                               DaisSample sample);

/* False once it is past its limits, or the link is closed. */
bool dais_outline_check(const DaisOutline *outline, GError **error);

/* trim.c */

/* Makes the model agree with the outline, and binds the link to it. */
bool dais_outline_install(DaisOutline *outline, GError **error);
/* Removes all that the model has from a mirror, and the change does not put. Needs a lock. */
void dais_change_sweep_mirror(DaisChange *change, const DaisModel *model, const char *name);

/* In the document of a relationship type: the name of the mirror that brought it. */
#define DAIS_MIRROR_MEMBER "daisd:mirror"
#define DAIS_MIRROR_SCHEMA "urn:daisd:mirror:"

/* Imports know types by another id, so no object of ours can come to depend on one of these. */
static inline DaisId dais_mirrored_type_id(const char *key)
{
    return dais_id_of("mirrored-type", key);
}
