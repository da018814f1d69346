/* Between daisd's own values and those of the IDL, for servers and clients alike. */
#pragma once

#include "base/convert.h"

#include <dais/binding.h>
#include <dais/dais.h>

static inline DaisId dais_id_from_wire(DAIS_ResourceID id)
{
    return (DaisId){id.container, id.fragment};
}

static inline DAIS_ResourceID dais_id_to_wire(DaisId id)
{
    return (DAIS_ResourceID){id.container, id.fragment};
}

/* The caller clears the result. An arm that DAF 1.0 lacks gives DAIS_TYPE_NONE. */
DaisValue dais_value_from_wire_boxed(const DAIS_SimpleValue *wire);

static inline DaisValue dais_value_from_wire(const DAIS_SimpleValue *wire)
{
    return wire->_d == DAFDescriptions_DOUBLE_TYPE ? dais_value_double(wire->_u.double_value)
                                                   : dais_value_from_wire_boxed(wire);
}

static inline DaisSample dais_sample_from_wire(const DAIS_SimpleValue *value, DAIS_DateTime time,
                                               DAIS_Quality quality)
{
    return (DaisSample){dais_value_from_wire(value), time, quality.opc_quality,
                        quality.user_quality};
}

/* Copies any text, for CORBA_free to free. Returns about how many bytes it will take. */
size_t dais_value_to_wire(DaisValue value, DAIS_SimpleValue *wire);

/* The same with no allocation: text stays in its box, of which `wire` then holds a
 * reference. End the loan with dais_value_reclaim, never with CORBA_free. */
size_t dais_value_lend_any(DaisValue value, DAIS_SimpleValue *wire);

static inline size_t dais_value_lend(DaisValue value, DAIS_SimpleValue *wire)
{
    if (value.type != DAIS_TYPE_DOUBLE)
        return dais_value_lend_any(value, wire);
    wire->_d = DAFDescriptions_DOUBLE_TYPE;
    wire->_u.double_value = value.as.real;
    return 16;
}

static inline void dais_value_reclaim(DAIS_SimpleValue *wire)
{
    if (dais_type_is_text((DaisType)wire->_d) && wire->_u.string_value) {
        DaisValue value = {DAIS_TYPE_STRING,
                           {.box = (DaisBox *)(wire->_u.string_value - offsetof(DaisBox, bytes))}};
        dais_value_clear(&value);
    }
}

/* Like g_autofree, for anything that a stub returns: DAIS_OWNED DAIS_Strings *names = ... */
static inline void dais_free_at_exit(void *variable)
{
    CORBA_free(*(void **)variable);
}
#define DAIS_OWNED __attribute__((cleanup(dais_free_at_exit)))

static inline void dais_release_at_exit(CORBA_Object *object)
{
    CORBA_Object_release(*object, NULL);
}
#define DAIS_RELEASED __attribute__((cleanup(dais_release_at_exit)))

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CORBA_Environment, CORBA_exception_free)

/* Gives a sequence a zeroed buffer of `room` elements, all of them in use. */
#define DAIS_SEQUENCE_INIT(Type, sequence, room)                                                   \
    (*(sequence) = (Type){(CORBA_unsigned_long)(room), (CORBA_unsigned_long)(room),                \
                          Type##_allocbuf((CORBA_unsigned_long)(room)), CORBA_TRUE})

#define DAIS_SEQUENCE_NEW(Type, room)                                                              \
    __extension__({                                                                                \
        Type *made_ = Type##__alloc();                                                             \
        DAIS_SEQUENCE_INIT(Type, made_, room);                                                     \
        made_;                                                                                     \
    })

/* A sequence over an array that stays the caller's. */
#define DAIS_SEQUENCE_OF(Type, array, count)                                                       \
    ((Type){(CORBA_unsigned_long)(count), (CORBA_unsigned_long)(count), (array), CORBA_FALSE})

/* Adds a zeroed element to a sequence that owns its buffer or has none, and returns it. */
#define DAIS_SEQUENCE_ADD(Type, sequence)                                                          \
    __extension__({                                                                                \
        Type *to_ = (sequence);                                                                    \
        if (to_->_length == to_->_maximum) {                                                       \
            to_->_maximum = to_->_maximum * 2 + 4;                                                 \
            to_->_buffer = to_->_buffer                                                            \
                               ? dais_orb_grow(to_->_buffer, sizeof *to_->_buffer, to_->_maximum)  \
                               : Type##_allocbuf(to_->_maximum);                                   \
            to_->_release = CORBA_TRUE;                                                            \
        }                                                                                          \
        &to_->_buffer[to_->_length++];                                                             \
    })

/* Gives a sequence a copy of another's elements, which must hold no pointers. */
#define DAIS_SEQUENCE_COPY(Type, sequence, from)                                                   \
    do {                                                                                           \
        DAIS_SEQUENCE_INIT(Type, sequence, (from)->_length);                                       \
        if ((from)->_length > 0)                                                                   \
            memcpy((sequence)->_buffer, (from)->_buffer,                                           \
                   (from)->_length * sizeof *(from)->_buffer);                                     \
    } while (0)
