#include "dais/endpoint.h"

#include "wire/client.h"

#include <string.h>
#include <unistd.h>

static void log_line(const char *line)
{
    const char *text = g_str_has_prefix(line, "omniORB: ") ? strchr(line, ')') : NULL;
    text = text ? strstr(text, ": ") : NULL; /* Past the thread and the time. */
    g_autofree char *trimmed = g_strchomp(g_strdup(text ? text + 2 : line));
    g_message("ORB: %s", trimmed);
}

static char *endpoint_text(const char *host, unsigned port)
{
    const bool six = strchr(host, ':') != NULL;
    return g_strdup_printf("giop:tcp:%s%s%s:%u", six ? "[" : "", host, six ? "]" : "", port);
}

bool dais_endpoint_open(DaisEndpoint *endpoint, const DaisAddress *listen,
                        const DaisAddress *advertised, GError **error)
{
    /* omniORB does not say why it cannot bind, and a port that it picks itself cannot
     * be bound again soon after a restart. So we bind first, and it binds beside us. */
    unsigned port = 0;
    const int placeholder = dais_address_bind(listen, &port, error);
    if (placeholder < 0)
        return false;
    g_autofree char *bound = endpoint_text(listen->host, port);
    g_autofree char *published =
        advertised ? endpoint_text(advertised->host, advertised->port ? advertised->port : port)
                   : g_strdup("addr");
    const char *arguments[] = {
        "daisd",
        "-ORBendPoint",
        bound,
        "-ORBendPointPublish",
        published,
        /* One client may have many sessions, each of whose callbacks needs a connection. */
        "-ORBmaxGIOPConnectionPerServer",
        "256",
        "-ORBlistenBacklog",
        "1024",
        NULL,
    };
    int count = G_N_ELEMENTS(arguments) - 1;
    g_auto(CORBA_Environment) ev = {0};
    dais_orb_set_log(log_line);
    endpoint->orb = CORBA_ORB_init(&count, (char **)arguments, "", &ev);
    if (endpoint->orb)
        endpoint->poa = CORBA_ORB_resolve_initial_references(endpoint->orb, "omniINSPOA", &ev);
    close(placeholder);
    if (dais_wire_ok(&ev, error))
        return true;
    g_prefix_error(error, "cannot start the ORB on %s: ", bound);
    return false;
}

bool dais_endpoint_activate(DaisEndpoint *endpoint, GError **error)
{
    g_auto(CORBA_Environment) ev = {0};
    DAIS_RELEASED CORBA_Object manager = PortableServer_POA__get_the_POAManager(endpoint->poa, &ev);
    if (manager)
        PortableServer_POAManager_activate(manager, &ev);
    return dais_wire_ok(&ev, error);
}

void dais_endpoint_stop(DaisEndpoint *endpoint)
{
    g_auto(CORBA_Environment) ev = {0};
    if (endpoint->orb)
        CORBA_ORB_shutdown(endpoint->orb, CORBA_TRUE, &ev);
}

void dais_endpoint_close(DaisEndpoint *endpoint)
{
    g_auto(CORBA_Environment) ev = {0};
    CORBA_Object_release(endpoint->poa, NULL);
    if (endpoint->orb)
        CORBA_ORB_destroy(endpoint->orb, &ev);
    CORBA_Object_release(endpoint->orb, NULL);
    *endpoint = (DaisEndpoint){0};
}
