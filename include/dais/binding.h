/* What generated stubs and skeletons ask of the runtime. Programs need none of it.
 *
 * An operation is described by a table. Its arguments travel as `slots`: the
 * address of each value, in wire order, the result's first. */
#ifndef DAIS_BINDING_H
#define DAIS_BINDING_H

#include <dais/corba.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Frees what `count` adjacent values own. */
typedef void (*DaisOrbClear)(void *values, size_t count);

typedef struct {
    size_t size;
    void (*put)(void *stream, const void *value);
    /* Fills a zeroed value, which can be cleared even if this throws. */
    void (*get)(void *stream, void *value);
    DaisOrbClear clear; /* NULL when values own nothing. */
} DaisOrbType;

typedef enum { DAIS_ORB_IN = 1, DAIS_ORB_OUT = 2, DAIS_ORB_INOUT = 3 } DaisOrbMode;

typedef struct {
    const DaisOrbType *type;
    DaisOrbMode mode;
    CORBA_boolean indirect; /* The slot holds a pointer to an allocated value. */
} DaisOrbParameter;

typedef struct {
    const char *name;
    CORBA_boolean oneway;
    int n_parameters;
    const DaisOrbParameter *parameters;
    int n_exceptions;
    const char *const *exception_ids;
    const DaisOrbType *const *exception_types;
    /* Calls the servant through its epv; false if it has no such function. */
    CORBA_boolean (*skeleton)(const void *epv, PortableServer_Servant servant, void **slots,
                              CORBA_Environment *ev);
} DaisOrbOperation;

typedef struct {
    const char *name;
    const DaisOrbOperation *operation;
    size_t epv_offset; /* In the vepv. */
} DaisOrbMethod;

/* Both lists end with NULL. The most derived id comes first. */
typedef struct {
    const char *const *ids;
    const DaisOrbMethod *methods;
} DaisOrbInterface;

void dais_orb_invoke(CORBA_Object object, const DaisOrbOperation *operation, void **slots,
                     CORBA_Environment *ev);
void dais_orb_servant_init(PortableServer_Servant servant, const DaisOrbInterface *interface,
                           CORBA_Environment *ev);
void dais_orb_servant_fini(PortableServer_Servant servant, CORBA_Environment *ev);

/* Zeroed blocks for CORBA_free, which calls `clear` on the values first. */
void *dais_orb_allocate(size_t size, size_t count, DaisOrbClear clear);
void *dais_orb_grow(void *block, size_t size, size_t count);

/* For a buffer that is filled at once: not zeroed, and with nothing to clear
 * until dais_orb_set_clear says so. */
void *dais_orb_allocate_raw(size_t size, size_t count);
void dais_orb_set_clear(void *block, size_t count, DaisOrbClear clear);

#ifdef __cplusplus
}
#endif
#endif
