/* What the caller of an operation may do. */
#include "base/address.h"
#include "dais/session.h"

#include <string.h>

DaisRole dais_role_of_peer(const DaisServer *server)
{
    if (!server->config.peers)
        return DAIS_ROLE_ADMIN;
    /* It reads giop:tcp:HOST:PORT, or giop:ssl:HOST:PORT. */
    const char *peer = dais_orb_peer_address();
    const bool secure = peer && g_str_has_prefix(peer, "giop:ssl:");
    DaisAddress address;
    const bool known = peer && (secure || g_str_has_prefix(peer, "giop:tcp:")) &&
                       dais_address_parse(peer + strlen("giop:tcp:"), true, &address, NULL);
    return dais_peer_role(server->config.peers, known ? address.host : NULL,
                          secure ? dais_orb_peer_identity() : NULL);
}

bool dais_check_role(DaisRole role, DaisRole needed, CORBA_Environment *ev)
{
    return role >= needed ||
           dais_raise_system(ev, ex_CORBA_NO_PERMISSION, "it needs the role %s; see --iiop-allow",
                             dais_role_name(needed));
}
