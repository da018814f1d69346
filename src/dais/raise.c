/* Raising exceptions from servants. */
#include "dais/session.h"

#include <string.h>

#define LONGEST_REASON 2000

/* Reasons quote the client's own text, which may be of any length. */
G_GNUC_PRINTF(1, 0)
static char *format_reason(const char *format, va_list arguments)
{
    g_autofree char *whole = g_strdup_vprintf(format, arguments);
    return g_utf8_make_valid(whole, (gssize)MIN(strlen(whole), LONGEST_REASON));
}

void *dais_raise_reason(CORBA_Environment *ev, const char *id, void *value, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = format_reason(format, arguments);
    va_end(arguments);
    *(CORBA_char **)value = CORBA_string_dup(reason);
    CORBA_exception_set(ev, CORBA_USER_EXCEPTION, id, value);
    return NULL;
}

void *dais_raise_system(CORBA_Environment *ev, const char *id, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *reason = format_reason(format, arguments);
    va_end(arguments);
    const char *peer = dais_orb_peer_address();
    g_message("refused a call from %s: %s", peer ? peer : "a client", reason);
    CORBA_exception_set_system(ev, id, CORBA_COMPLETED_NO);
    return NULL;
}

void *dais_raise_error(CORBA_Environment *ev, const GError *error)
{
    const char *id = error->code == DAIS_ERROR_LIMIT ? ex_CORBA_IMP_LIMIT : ex_CORBA_BAD_PARAM;
    return dais_raise_system(ev, error->code == DAIS_ERROR_STORE ? ex_CORBA_PERSIST_STORE : id,
                             "%s", error->message);
}
