/* Iterators. One holds the set that it was made with, as an array of small
 * elements and a pin on the model; each is described only as it is fetched. */
#pragma once

#include "dais/session.h"

typedef struct {
    DaisServantClass servant;
    size_t description_size;
    /* Fills a zeroed description, under the model's read lock. Returns about how
     * many bytes it takes in a message. */
    size_t (*describe)(const DaisSession *session, const void *element, void *context,
                       void *description);
} DaisIteratorClass;

/* Takes over the array and the pin, which is older than the array. `context` is
 * handed to `describe`, and is a GArray of which a reference is kept; or NULL. */
CORBA_Object dais_iterator_serve(DaisSession *session, const DaisIteratorClass *class,
                                 GArray *elements, GArray *context, DaisPin *pin,
                                 CORBA_Environment *ev);

void dais_iterator_free(void *data);
/* How many descriptions to allocate for a next_n. */
CORBA_unsigned_long dais_iterator_room(PortableServer_Servant servant, CORBA_unsigned_long wanted);
/* Describes up to `*length` elements, sets that to how many, and says if more remain. */
bool dais_iterator_fill(PortableServer_Servant servant, void *buffer, CORBA_unsigned_long *length);

CORBA_unsigned_long dais_iterator_max_left(PortableServer_Servant servant, CORBA_Environment *ev);
void dais_iterator_reset(PortableServer_Servant servant, CORBA_Environment *ev);
CORBA_Object dais_iterator_clone(PortableServer_Servant servant, CORBA_Environment *ev);
void dais_iterator_destroy(PortableServer_Servant servant, CORBA_Environment *ev);

/* Defines the class `name` for an Interface that hands out a Sequence. The
 * remaining arguments set any more members of its epv. */
#define DAIS_DEFINE_ITERATOR_WITH(name, Interface, Sequence, describe, ...)                        \
    static CORBA_boolean name##_next_n(PortableServer_Servant servant, CORBA_unsigned_long n,      \
                                       Sequence **out, CORBA_Environment *ev)                      \
    {                                                                                              \
        const CORBA_unsigned_long room = dais_iterator_room(servant, n);                           \
        *out = DAIS_SEQUENCE_NEW(Sequence, room);                                                  \
        return dais_iterator_fill(servant, (*out)->_buffer, &(*out)->_length);                     \
    }                                                                                              \
    static POA_##Interface##__epv name##_epv = {.next_n = name##_next_n,                           \
                                                .max_left = dais_iterator_max_left,                \
                                                .destroy = dais_iterator_destroy,                  \
                                                __VA_ARGS__};                                      \
    static const POA_##Interface##__vepv name##_vepv = {&dais_servant_base_epv, &name##_epv};      \
    static const DaisIteratorClass name = {                                                        \
        {POA_##Interface##__init, &name##_vepv, dais_iterator_free, NULL},                         \
        sizeof *((Sequence *)0)->_buffer,                                                          \
        describe}

/* The iterators of DAIS can also be reset and cloned. */
#define DAIS_DEFINE_ITERATOR(name, Interface, Sequence, describe)                                  \
    DAIS_DEFINE_ITERATOR_WITH(name, Interface, Sequence, describe, .reset = dais_iterator_reset,   \
                              .clone = dais_iterator_clone)
