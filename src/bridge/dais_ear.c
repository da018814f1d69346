/* The servant of a callback. Its key is random, so that only the upstream can feed the mirror. */
#include "bridge/dais.h"

/* Each interface of a callback has this shape, since none inherits from another. */
typedef struct {
    const PortableServer_ServantBase__epv *base;
    const void *epv;
} Vepv;

struct DaisEar {
    PortableServer_ServantBase servant;
    Vepv vepv;
    PortableServer_POA poa;
    PortableServer_ObjectId *id;
    pthread_mutex_t mutex; /* Held through each call, which also keeps them in order. */
    DaisDaisLink *link;
};

static void finalize(PortableServer_Servant servant, CORBA_Environment *ev)
{
    DaisEar *ear = servant;
    dais_orb_servant_fini(ear, ev);
    pthread_mutex_destroy(&ear->mutex);
    g_free(ear);
}

DaisEar *dais_ear_new(DaisDaisLink *link, void (*init)(PortableServer_Servant, CORBA_Environment *),
                      const void *epv, CORBA_Object *callback, CORBA_Environment *ev)
{
    static const PortableServer_ServantBase__epv base = {.finalize = finalize};
    char key[DAIS_ID_TEXT_SIZE];
    DaisEar *ear = g_new(DaisEar, 1);
    *ear = (DaisEar){{NULL, (PortableServer_ServantBase__vepv *)&ear->vepv},
                     {&base, epv},
                     link->base.mirror->poa,
                     .link = link};
    pthread_mutex_init(&ear->mutex, NULL);
    init(ear, ev);
    ear->id = PortableServer_string_to_ObjectId(dais_id_format(dais_id_random(), key), ev);
    PortableServer_POA_activate_object_with_id(ear->poa, ear->id, ear, ev);
    if (ev->_major) {
        g_auto(CORBA_Environment) ignored = {0};
        CORBA_free(ear->id);
        finalize(ear, &ignored);
        return NULL;
    }
    *callback = PortableServer_POA_id_to_reference(ear->poa, ear->id, ev);
    return ear;
}

void dais_ear_close(DaisEar *ear)
{
    if (!ear)
        return;
    pthread_mutex_lock(&ear->mutex);
    ear->link = NULL;
    pthread_mutex_unlock(&ear->mutex);
    g_auto(CORBA_Environment) ignored = {0};
    DAIS_OWNED PortableServer_ObjectId *id = ear->id;
    PortableServer_POA_deactivate_object(ear->poa, id, &ignored);
}

DaisDaisLink *dais_ear_enter(DaisEar *ear, CORBA_Environment *ev)
{
    pthread_mutex_lock(&ear->mutex);
    if (!ear->link)
        CORBA_exception_set_system(ev, ex_CORBA_OBJECT_NOT_EXIST, CORBA_COMPLETED_NO);
    return ear->link;
}

void dais_ear_leave(DaisEar *ear)
{
    pthread_mutex_unlock(&ear->mutex);
}
