/* Blocks for CORBA_free, and the exceptions of a CORBA_Environment. */
#include <dais/binding.h>

#include <glib.h>
#include <string.h>

/* Stands before every block, so that CORBA_free needs no type. */
typedef struct {
    DaisOrbClear clear;
    size_t count;
} Header;

static size_t block_size(size_t size, size_t count)
{
    size_t bytes = 0;
    if (!g_size_checked_mul(&bytes, size, count) ||
        !g_size_checked_add(&bytes, bytes, sizeof(Header)))
        g_error("%zu values of %zu bytes do not fit in memory", count, size);
    return bytes;
}

void *dais_orb_allocate(size_t size, size_t count, DaisOrbClear clear)
{
    Header *header = g_malloc0(block_size(size, count));
    *header = (Header){clear, count};
    return header + 1;
}

void *dais_orb_grow(void *block, size_t size, size_t count)
{
    Header *header = g_realloc((Header *)block - 1, block_size(size, count));
    memset((char *)(header + 1) + header->count * size, 0, (count - header->count) * size);
    header->count = count;
    return header + 1;
}

void *dais_orb_allocate_raw(size_t size, size_t count)
{
    Header *header = g_malloc(block_size(size, count));
    *header = (Header){NULL, count};
    return header + 1;
}

void dais_orb_set_clear(void *block, size_t count, DaisOrbClear clear)
{
    ((Header *)block)[-1] = (Header){clear, count};
}

void CORBA_free(void *block)
{
    if (!block)
        return;
    Header *header = (Header *)block - 1;
    if (header->clear)
        header->clear(block, header->count);
    g_free(header);
}

/* Strings are many and small, and glibc caches small blocks for malloc only. */
CORBA_char *CORBA_string_alloc(CORBA_unsigned_long length)
{
    CORBA_char *text = dais_orb_allocate_raw(1, (size_t)length + 1);
    text[0] = text[length] = '\0';
    return text;
}

CORBA_char *CORBA_string_dup(const CORBA_char *text)
{
    if (!text)
        return NULL;
    const size_t length = strlen(text);
    return memcpy(CORBA_string_alloc((CORBA_unsigned_long)length), text, length + 1);
}

void CORBA_exception_init(CORBA_Environment *ev)
{
    *ev = (CORBA_Environment){NULL, CORBA_NO_EXCEPTION, NULL};
}

void CORBA_exception_free(CORBA_Environment *ev)
{
    CORBA_free(ev->_id);
    CORBA_free(ev->_value);
    CORBA_exception_init(ev);
}

CORBA_char *CORBA_exception_id(CORBA_Environment *ev)
{
    return ev->_id;
}

void *CORBA_exception_value(CORBA_Environment *ev)
{
    return ev->_value;
}

void CORBA_exception_set(CORBA_Environment *ev, CORBA_exception_type major, const CORBA_char *id,
                         void *value)
{
    CORBA_char *copy = CORBA_string_dup(id);
    CORBA_exception_free(ev);
    *ev = (CORBA_Environment){copy, major, value};
}

void CORBA_exception_set_system(CORBA_Environment *ev, const CORBA_char *id,
                                CORBA_completion_status completed)
{
    CORBA_SystemException *value = dais_orb_allocate(sizeof *value, 1, NULL);
    value->completed = completed;
    CORBA_exception_set(ev, CORBA_SYSTEM_EXCEPTION, id, value);
}
