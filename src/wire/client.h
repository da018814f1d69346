/* What every client of a DAIS server does: connect, check, and drain iterators. */
#pragma once

#include "wire/values.h"

/* True if `ev` holds no exception. If it does, that is moved into `error`. */
bool dais_wire_ok(CORBA_Environment *ev, GError **error);

/* Whether `ev` holds an exception by which a server that is there turns a call down. */
bool dais_wire_declined(const CORBA_Environment *ev);

/* Makes a reference from IOR:, corbaloc:, corbaname:, HOST:PORT, or the name of a
 * file that holds one of them. A corbaloc with no version is spoken to in GIOP 1.2. */
CORBA_Object dais_wire_locate(CORBA_ORB orb, const char *address, GError **error);

/* How many elements to ask an iterator for. The server may send fewer. */
#define DAIS_WIRE_BATCH 10000

/* Runs the statement that follows for each `element` of an iterator, which is then
 * destroyed and released. Stops at an exception. Leave the loop only that way. */
#define DAIS_WIRE_EACH(Module, Element, element, iterator, ev)                                     \
    for (DaisWireLoop loop_ = {(iterator), (ev), Module##_Iterator_destroy, true, NULL};           \
         dais_wire_loop_goes_on(&loop_);)                                                          \
        for (Module##_##Element *element =                                                         \
                 (loop_.more =                                                                     \
                      Module##_Iterator_next_n(loop_.object, DAIS_WIRE_BATCH,                      \
                                               (Module##_##Element##s **)&loop_.batch, (ev)),      \
                 loop_.batch ? ((Module##_##Element##s *)loop_.batch)->_buffer : NULL),            \
                                *end_ = (element)                                                  \
                                            ? (element) +                                          \
                                                  ((Module##_##Element##s *)loop_.batch)->_length  \
                                            : NULL;                                                \
             (element) != end_ && (ev)->_major == CORBA_NO_EXCEPTION; (element)++)

/* Inside that loop: how many elements of the batch remain, this one included. */
#define DAIS_WIRE_LEFT(element) ((size_t)(end_ - (element)))

typedef struct {
    CORBA_Object object;
    CORBA_Environment *environment;
    void (*destroy)(CORBA_Object, CORBA_Environment *);
    bool more;
    void *batch;
} DaisWireLoop;

bool dais_wire_loop_goes_on(DaisWireLoop *loop);

/* Adds to the ORB's arguments those that turn TLS on. `pem` holds our certificate and its
 * key; a peer must have one that `authority` has signed. The texts are borrowed. */
bool dais_wire_use_tls(GPtrArray *arguments, const char *pem, const char *authority,
                       GError **error);
