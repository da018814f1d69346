/* Reaching the server, and leaving it tidily. */
#include "cli/cli.h"

#include <string.h>

#define CALL_TIMEOUT_MS 60000

/* Callbacks come to loopback if that is where the server is. */
static bool is_local(const char *address)
{
    return strstr(address, "127.0.0.1") || strstr(address, "localhost");
}

bool dais_cli_connect(DaisCli *cli)
{
    const char *address = cli->options.server;
    const char *pem = cli->options.pem;
    g_autofree char *endpoint =
        g_strconcat(pem ? "giop:ssl:" : "giop:tcp:", is_local(address) ? "127.0.0.1:" : ":", NULL);
    const char *const given[] = {
        "dais",
        "-ORBtraceLevel",
        "0",
        "-ORBclientCallTimeOutPeriod",
        G_STRINGIFY(CALL_TIMEOUT_MS),
        "-ORBdefaultCharCodeSet",
        "UTF-8",
        "-ORBendPoint",
        endpoint,
        "-ORBclientTransportRule",
        pem ? "* ssl" : "* tcp",
    };
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) arguments = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(given); i++)
        g_ptr_array_add(arguments, (gpointer)given[i]);
    if (pem && !dais_wire_use_tls(arguments, pem, cli->options.authority, &error))
        return dais_cli_fail(cli, "%s", error->message);
    int count = (int)arguments->len;
    cli->orb = CORBA_ORB_init(&count, (char **)arguments->pdata, "", &cli->ev);
    if (!cli->orb)
        return false;
    cli->server = dais_wire_locate(cli->orb, address, &error);
    const bool is_server = cli->server &&
                           CORBA_Object_is_a(cli->server, DAIS_Server__id, &cli->ev) &&
                           !CORBA_Object_non_existent(cli->server, &cli->ev);
    if (error || !dais_wire_ok(&cli->ev, &error))
        return dais_cli_fail(cli, "cannot reach %.80s: %s", address, error->message);
    return is_server || dais_cli_fail(cli, "%.80s is not a DAIS server", address);
}

/* Says who the user is, and is unique. */
static char *session_name(void)
{
    g_autofree char *name =
        g_strdup_printf("%s@%s (dais %08x)", g_get_user_name(), g_get_host_name(), g_random_int());
    return g_utf8_make_valid(name, -1);
}

bool dais_cli_open_session(DaisCli *cli)
{
    CORBA_Environment *ev = &cli->ev;
    const struct {
        CORBA_Object *home;
        CORBA_Object (*get)(CORBA_Object, CORBA_Environment *);
    } homes[] = {
        {&cli->nodes, DAIS_DataAccess_Session__get_node_home},
        {&cli->items, DAIS_DataAccess_Session__get_item_home},
        {&cli->types, DAIS_DataAccess_Session__get_type_home},
        {&cli->properties, DAIS_DataAccess_Session__get_property_home},
        {&cli->simple_io, DAIS_DataAccess_Session__get_simple_io_home},
    };
    g_autofree char *name = session_name();
    cli->session = cli->options.view
                       ? DAIS_Server_create_data_access_session_for_view(cli->server, name,
                                                                         cli->options.view, ev)
                       : DAIS_Server_create_data_access_session(cli->server, name, ev);
    for (size_t i = 0; i < G_N_ELEMENTS(homes) && dais_cli_ok(cli); i++)
        *homes[i].home = homes[i].get(cli->session, ev);
    return dais_cli_ok(cli);
}

bool dais_cli_open_event_session(DaisCli *cli)
{
    g_autofree char *name = session_name();
    cli->session = DAIS_Server_create_alarms_and_events_session_for_view(
        cli->server, name, cli->options.view ? cli->options.view : "default", &cli->ev);
    if (cli->session)
        cli->nodes = DAIS_AlarmsAndEvents_Session__get_source_home(cli->session, &cli->ev);
    return dais_cli_ok(cli);
}

CORBA_Object dais_cli_serve(DaisCli *cli, PortableServer_Servant servant)
{
    CORBA_Environment *ev = &cli->ev;
    DAIS_RELEASED CORBA_Object poa = CORBA_ORB_resolve_initial_references(cli->orb, "RootPOA", ev);
    DAIS_RELEASED CORBA_Object manager =
        poa ? PortableServer_POA__get_the_POAManager(poa, ev) : NULL;
    if (manager)
        PortableServer_POAManager_activate(manager, ev);
    return dais_cli_ok(cli) ? PortableServer_POA_servant_to_reference(poa, servant, ev) : NULL;
}

void dais_cli_stay(DaisCli *cli)
{
    dais_orb_set_timeout(cli->session, 10000);
    while (dais_cli_ok(cli) && !dais_await_stop(dais_ticks() + DAIS_SECOND))
        CORBA_free(DAIS_Session__get_status(cli->session, &cli->ev));
}

void dais_cli_disconnect(DaisCli *cli)
{
    g_auto(CORBA_Environment) ev = {0};
    dais_orb_set_timeout(cli->session, 2000);
    if (cli->session)
        DAIS_Session_destroy(cli->session, &ev);
    CORBA_Object *const held[] = {&cli->session,    &cli->nodes,     &cli->items, &cli->types,
                                  &cli->properties, &cli->simple_io, &cli->server};
    for (size_t i = 0; i < G_N_ELEMENTS(held); i++)
        CORBA_Object_release(g_steal_pointer(held[i]), NULL);
    if (cli->orb)
        CORBA_ORB_destroy(cli->orb, &ev);
    CORBA_Object_release(g_steal_pointer(&cli->orb), NULL);
    g_clear_pointer(&cli->type_labels, g_hash_table_unref);
}
