#include "wire/client.h"

#include <string.h>

static const struct {
    const char *id, *meaning;
} MEANINGS[] = {
    {ex_CORBA_TRANSIENT, "nothing answers at that address"},
    {ex_CORBA_COMM_FAILURE, "the connection was lost"},
    {ex_CORBA_TIMEOUT, "no answer came in time"},
    {ex_CORBA_OBJECT_NOT_EXIST, "the server has no such object; a session may have ended"},
    {ex_CORBA_NO_PERMISSION, "the server does not allow this client to do that"},
    {ex_CORBA_IMP_LIMIT, "that is past one of the server's limits"},
    {ex_CORBA_NO_IMPLEMENT, "the server does not support that"},
    {ex_CORBA_BAD_OPERATION, "the object has no such operation; is it a DAIS server?"},
    {ex_CORBA_BAD_PARAM, "an argument was refused"},
    {ex_CORBA_PERSIST_STORE, "the server cannot write to its store"},
};

bool dais_wire_ok(CORBA_Environment *ev, GError **error)
{
    if (ev->_major == CORBA_NO_EXCEPTION)
        return true;
    const char *slash = strrchr(ev->_id, '/'), *start = slash ? slash + 1 : ev->_id;
    g_autofree char *name = g_strndup(start, strcspn(start, ":"));
    /* Every exception of DAIS and DAF has one member, the reason. */
    const char *reason =
        ev->_major == CORBA_USER_EXCEPTION && ev->_value ? *(char **)ev->_value : NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(MEANINGS); i++)
        if (strcmp(ev->_id, MEANINGS[i].id) == 0)
            reason = MEANINGS[i].meaning;
    g_set_error(error, DAIS_ERROR,
                ev->_major == CORBA_USER_EXCEPTION ? DAIS_ERROR_INVALID : DAIS_ERROR_SYSTEM,
                "%s (%s)", reason ? reason : "the call failed", name);
    CORBA_exception_free(ev);
    return false;
}

bool dais_wire_declined(const CORBA_Environment *ev)
{
    static const char *const refusals[] = {ex_CORBA_NO_PERMISSION, ex_CORBA_NO_IMPLEMENT,
                                           ex_CORBA_BAD_OPERATION, ex_CORBA_BAD_PARAM,
                                           ex_CORBA_IMP_LIMIT,     NULL};
    return ev->_major == CORBA_USER_EXCEPTION || (ev->_major && g_strv_contains(refusals, ev->_id));
}

static bool is_reference(const char *text)
{
    return g_ascii_strncasecmp(text, "IOR:", 4) == 0 || g_str_has_prefix(text, "corbaloc:") ||
           g_str_has_prefix(text, "corbaname:");
}

static char *spell_out(const char *address, GError **error)
{
    if (is_reference(address))
        return g_strdup(address);
    if (strchr(address, ':') && !strchr(address, '/') && !g_file_test(address, G_FILE_TEST_EXISTS))
        return g_strdup_printf("corbaloc::%s/DAIS", address);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(address, &text, NULL, error))
        return NULL;
    if (is_reference(g_strstrip(text)))
        return g_steal_pointer(&text);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                "%s holds no IOR:, corbaloc: or corbaname:", address);
    return NULL;
}

CORBA_Object dais_wire_locate(CORBA_ORB orb, const char *address, GError **error)
{
    g_autofree char *spelled = spell_out(address, error);
    if (!spelled)
        return CORBA_OBJECT_NIL;
    /* The default, GIOP 1.0, cannot carry UTF-8. */
    g_autoptr(GString) text = g_string_new(spelled);
    if (g_str_has_prefix(spelled, "corbaloc::") && !strchr(spelled, '@'))
        g_string_insert(text, strlen("corbaloc::"), "1.2@");

    g_auto(CORBA_Environment) ev = {0};
    CORBA_Object object = CORBA_ORB_string_to_object(orb, text->str, &ev);
    if (!object && (!ev._major || strcmp(ev._id, ex_CORBA_BAD_PARAM) == 0 ||
                    strcmp(ev._id, ex_CORBA_MARSHAL) == 0))
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    g_str_has_prefix(spelled, "corbaname:")
                        ? "the naming service has no such name"
                        : "that is not a valid object reference");
    else
        dais_wire_ok(&ev, error);
    return object;
}

bool dais_wire_loop_goes_on(DaisWireLoop *loop)
{
    /* Every sequence starts alike. An iterator that gives nothing and promises more never ends. */
    if (loop->more && loop->batch && ((const DAIS_Strings *)loop->batch)->_length == 0 &&
        !loop->environment->_major)
        CORBA_exception_set_system(loop->environment, ex_CORBA_INTERNAL, CORBA_COMPLETED_YES);
    CORBA_free(g_steal_pointer(&loop->batch));
    if (loop->more && loop->environment->_major == CORBA_NO_EXCEPTION)
        return true;
    g_auto(CORBA_Environment) ignored = {0};
    if (loop->object && loop->environment->_major != CORBA_SYSTEM_EXCEPTION)
        loop->destroy(loop->object, &ignored);
    CORBA_Object_release(loop->object, NULL);
    return false;
}

bool dais_wire_use_tls(GPtrArray *arguments, const char *pem, const char *authority, GError **error)
{
    g_autofree char *ours = NULL, *theirs = NULL;
    if (!g_file_get_contents(pem, &ours, NULL, error) ||
        !g_file_get_contents(authority, &theirs, NULL, error))
        return false;
    if (!strstr(ours, "CERTIFICATE-----") || !strstr(ours, "PRIVATE KEY-----") ||
        strstr(ours, "ENCRYPTED"))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "%s must hold a certificate and its key, in PEM and with no password",
                         pem);
    const char *problem = dais_orb_load_tls();
    if (problem)
        return dais_fail(error, DAIS_ERROR_SYSTEM, "omniORB's TLS transport is missing: %s",
                         problem);
    /* omniORB reads no key unless it has some password. */
    const char *const added[] = {"-ORBsslCAFile",      authority, "-ORBsslKeyFile", pem,
                                 "-ORBsslKeyPassword", "none"};
    for (size_t i = 0; i < G_N_ELEMENTS(added); i++)
        g_ptr_array_add(arguments, (gpointer)added[i]);
    return true;
}
