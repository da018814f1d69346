#include "dais/endpoint.h"

#include "wire/client.h"

#include <string.h>
#include <unistd.h>

#define REQUEST_PATIENCE_MS "120000" /* For the rest of a request that has begun. */

static void log_line(const char *line)
{
    const char *text = g_str_has_prefix(line, "omniORB: ") ? strchr(line, ')') : NULL;
    text = text ? strstr(text, ": ") : NULL; /* Past the thread and the time. */
    g_autofree char *trimmed = g_strchomp(g_strdup(text ? text + 2 : line));
    g_message("ORB: %s", trimmed);
}

static char *endpoint_text(const char *transport, const DaisAddress *address, unsigned port)
{
    g_autofree char *where = dais_address_format(address, port);
    return g_strdup_printf("giop:%s:%s", transport, where);
}

static char *published_text(const DaisEndpointConfig *config, unsigned port, unsigned secure_port)
{
    const DaisAddress *address = &config->advertised;
    if (!*address->host)
        return g_strdup("addr");
    g_autofree char *plain = endpoint_text("tcp", address, address->port ? address->port : port),
                    *secure = secure_port ? endpoint_text("ssl", address, secure_port) : NULL;
    return g_strjoin(",", plain, secure, NULL);
}

static bool start_orb(DaisEndpoint *endpoint, const DaisEndpointConfig *config, unsigned port,
                      GError **error)
{
    g_autofree char *bound = endpoint_text("tcp", &config->listen, port),
                    *secure = endpoint_text("ssl", &config->secure, endpoint->secure_port),
                    *published = published_text(config, port, endpoint->secure_port);
    const char *const given[] = {
        "daisd", "-ORBendPoint", bound, "-ORBendPointPublish", published,
        /* One client may have many sessions, each of whose callbacks needs a connection. */
        "-ORBmaxGIOPConnectionPerServer", "256", "-ORBlistenBacklog", "1024",
        /* A client that has gone keeps the descriptor of its callbacks for this many seconds. */
        "-ORBoutConScanPeriod", "15", endpoint->secure_port ? "-ORBendPoint" : NULL, secure, NULL};
    g_autoptr(GPtrArray) arguments = g_ptr_array_new();
    for (const char *const *argument = given; *argument; argument++)
        g_ptr_array_add(arguments, (gpointer)*argument);
    if (!g_getenv("ORBserverCallTimeOutPeriod")) {
        g_ptr_array_add(arguments, (gpointer) "-ORBserverCallTimeOutPeriod");
        g_ptr_array_add(arguments, (gpointer)REQUEST_PATIENCE_MS);
    }
    if (endpoint->secure_port &&
        !dais_wire_use_tls(arguments, config->pem, config->authority, error))
        return false;
    int count = (int)arguments->len;
    g_auto(CORBA_Environment) ev = {0};
    dais_orb_set_log(log_line);
    endpoint->orb = CORBA_ORB_init(&count, (char **)arguments->pdata, "", &ev);
    if (endpoint->orb)
        endpoint->poa = CORBA_ORB_resolve_initial_references(endpoint->orb, "omniINSPOA", &ev);
    if (dais_wire_ok(&ev, error))
        return true;
    g_prefix_error(error, "cannot start the ORB on %s: ", bound);
    return false;
}

/* omniORB does not say why it cannot bind, and a port that it picks itself cannot be
 * bound again soon after a restart. So we bind first, and it binds beside us. */
bool dais_endpoint_open(DaisEndpoint *endpoint, const DaisEndpointConfig *config, GError **error)
{
    unsigned port = 0;
    const int plain = dais_address_bind(&config->listen, &port, error);
    if (plain < 0)
        return false;
    const int secure = *config->secure.host
                           ? dais_address_bind(&config->secure, &endpoint->secure_port, error)
                           : -1;
    const bool ok =
        (secure >= 0 || !*config->secure.host) && start_orb(endpoint, config, port, error);
    close(plain);
    if (secure >= 0)
        close(secure);
    return ok;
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
