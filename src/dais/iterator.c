#include "dais/iterator.h"

#define SMALLEST_DESCRIPTION 64 /* Bytes; it bounds how many are allocated at once. */

typedef struct {
    const DaisIteratorClass *class;
    GArray *elements, *context; /* Shared with clones. */
    DaisPin *pin;
    pthread_mutex_t mutex;
    guint position;
} Iterator;

static CORBA_Object serve_at(DaisSession *session, Iterator model, CORBA_Environment *ev)
{
    Iterator *iterator = g_memdup2(&model, sizeof model);
    pthread_mutex_init(&iterator->mutex, NULL);
    const size_t weight =
        1 + (size_t)model.elements->len * g_array_get_element_size(model.elements);
    return dais_session_serve(session, &model.class->servant, iterator, weight, ev);
}

CORBA_Object dais_iterator_serve(DaisSession *session, const DaisIteratorClass *class,
                                 GArray *elements, GArray *context, DaisPin *pin,
                                 CORBA_Environment *ev)
{
    return serve_at(
        session,
        (Iterator){class, elements, context ? g_array_ref(context) : NULL, pin, .position = 0}, ev);
}

void dais_iterator_free(void *data)
{
    Iterator *iterator = data;
    g_array_unref(iterator->elements);
    g_clear_pointer(&iterator->context, g_array_unref);
    dais_pin_free(iterator->pin);
    pthread_mutex_destroy(&iterator->mutex);
    g_free(iterator);
}

CORBA_unsigned_long dais_iterator_max_left(PortableServer_Servant servant, CORBA_Environment *ev)
{
    Iterator *iterator = dais_servant_enter(servant)->data;
    DAIS_LOCK(&iterator->mutex);
    return iterator->elements->len - iterator->position;
}

CORBA_unsigned_long dais_iterator_room(PortableServer_Servant servant, CORBA_unsigned_long wanted)
{
    const CORBA_unsigned_long left = dais_iterator_max_left(servant, NULL);
    return (CORBA_unsigned_long)MIN(MIN(wanted, left), DAIS_MESSAGE_BUDGET / SMALLEST_DESCRIPTION);
}

bool dais_iterator_fill(PortableServer_Servant servant, void *buffer, CORBA_unsigned_long *length)
{
    const DaisServant *self = servant;
    Iterator *iterator = self->data;
    const GArray *elements = iterator->elements;
    const size_t element_size = g_array_get_element_size(iterator->elements);
    DAIS_LOCK(&iterator->mutex);
    DAIS_READ(self->session->model);
    CORBA_unsigned_long count = 0;
    for (size_t bytes = 0; count < *length && iterator->position < elements->len; count++) {
        bytes += iterator->class->describe(
            self->session, elements->data + iterator->position * element_size, iterator->context,
            (char *)buffer + count * iterator->class->description_size);
        if (bytes > DAIS_MESSAGE_BUDGET && count > 0)
            break; /* The buffer still owns this one, and frees it. */
        iterator->position++;
    }
    *length = count;
    return iterator->position < elements->len;
}

void dais_iterator_reset(PortableServer_Servant servant, CORBA_Environment *ev)
{
    Iterator *iterator = dais_servant_enter(servant)->data;
    DAIS_LOCK(&iterator->mutex);
    iterator->position = 0;
}

CORBA_Object dais_iterator_clone(PortableServer_Servant servant, CORBA_Environment *ev)
{
    const DaisServant *self = servant;
    const Iterator *from = self->data;
    const guint position = from->elements->len - dais_iterator_max_left(servant, ev);
    return serve_at(self->session,
                    (Iterator){from->class, g_array_ref(from->elements),
                               from->context ? g_array_ref(from->context) : NULL,
                               dais_pin_copy(from->pin), .position = position},
                    ev);
}

void dais_iterator_destroy(PortableServer_Servant servant, CORBA_Environment *ev)
{
    dais_servant_retire(dais_servant_enter(servant));
}
