/* Subscribes to one item through libdais, and prints its values as they come.
 *
 *     cc subscribe.c $(pkg-config --cflags --libs dais) -o subscribe
 *     ./subscribe corbaloc::127.0.0.1:2810/DAIS /plant/Intake/LT-101/value 10
 */
#include <dais/dais.h>

#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>

static CORBA_Environment ev;
static sem_t printed;

static void check(const char *doing)
{
    if (ev._major != CORBA_NO_EXCEPTION) {
        fprintf(stderr, "%s: %s\n", doing, CORBA_exception_id(&ev));
        exit(1);
    }
}

/* The server calls this, on one of the ORB's threads. */
static void on_data_change(PortableServer_Servant servant, CORBA_unsigned_long transaction,
                           CORBA_boolean all_good, const DAIS_DataAccess_IO_ItemStates *states,
                           CORBA_Environment *env)
{
    for (CORBA_unsigned_long i = 0; i < states->_length; i++) {
        printf("%g %s\n", states->_buffer[i].value._u.double_value, all_good ? "good" : "not good");
        fflush(stdout);
        sem_post(&printed);
    }
}

static CORBA_Object serve_callback(CORBA_ORB orb)
{
    static PortableServer_ServantBase__epv base_epv;
    static POA_DAIS_DataAccess_IO_Callback__epv epv = {.on_data_change = on_data_change};
    static POA_DAIS_DataAccess_IO_Callback__vepv vepv = {&base_epv, &epv};
    static POA_DAIS_DataAccess_IO_Callback servant = {NULL, &vepv};

    PortableServer_POA poa = CORBA_ORB_resolve_initial_references(orb, "RootPOA", &ev);
    check("listening for callbacks");
    PortableServer_POAManager manager = PortableServer_POA__get_the_POAManager(poa, &ev);
    PortableServer_POAManager_activate(manager, &ev);
    POA_DAIS_DataAccess_IO_Callback__init(&servant, &ev);
    CORBA_Object callback = PortableServer_POA_servant_to_reference(poa, &servant, &ev);
    check("serving the callback");
    CORBA_Object_release(manager, &ev);
    CORBA_Object_release(poa, &ev);
    return callback;
}

static DAIS_DataAccess_Group_Manager make_group(DAIS_DataAccess_Session session, char *pathname)
{
    DAIS_DataAccess_Group_IHome home = DAIS_DataAccess_Session__get_group_home(session, &ev);
    check("getting the group home");
    const DAIS_DataAccess_Group_State state = {.update_rate = 100, .active = CORBA_TRUE};
    CORBA_unsigned_long rate = 0;
    DAIS_DataAccess_Group_Manager group =
        DAIS_DataAccess_Group_IHome_create_group(home, &state, &rate, &ev);
    check("creating a group");

    DAIS_DataAccess_GroupEntry_Description entry = {
        .server_item_id = {._d = DAIS_PATH_NAME, ._u.pathname = pathname},
        .requested_data_type = DAFDescriptions_DOUBLE_TYPE,
        .active = CORBA_TRUE,
    };
    const DAIS_DataAccess_GroupEntry_Descriptions entries = {._length = 1, ._buffer = &entry};
    DAIS_ItemErrors *errors = NULL;
    CORBA_free(DAIS_DataAccess_Group_Manager_create_entries(group, &entries, &errors, &ev));
    check("adding the item");
    if (errors->_length > 0) {
        fprintf(stderr, "%s: %s\n", pathname, errors->_buffer[0].reason);
        exit(1);
    }
    CORBA_free(errors);
    CORBA_Object_release(home, &ev);
    return group;
}

int main(int argc, char **argv)
{
    CORBA_exception_init(&ev);
    CORBA_ORB orb = CORBA_ORB_init(&argc, argv, "", &ev);
    check("starting the ORB");
    if (argc != 4) {
        fprintf(stderr, "usage: subscribe SERVER PATHNAME COUNT\n");
        return 2;
    }
    sem_init(&printed, 0, 0);

    DAIS_Server server = CORBA_ORB_string_to_object(orb, argv[1], &ev);
    check("reading the address");
    DAIS_DataAccess_Session session = DAIS_Server_create_data_access_session(server, "", &ev);
    check("opening a session");
    DAIS_DataAccess_Group_Manager group = make_group(session, argv[2]);
    CORBA_Object callback = serve_callback(orb);
    DAIS_DataAccess_Group_Manager__set_callback(group, callback, &ev);
    check("subscribing");

    for (long left = strtol(argv[3], NULL, 10); left > 0; left--)
        sem_wait(&printed);

    DAIS_DataAccess_Session_destroy(session, &ev);
    CORBA_Object_release(callback, &ev);
    CORBA_Object_release(group, &ev);
    CORBA_Object_release(session, &ev);
    CORBA_Object_release(server, &ev);
    CORBA_ORB_destroy(orb, &ev);
    CORBA_Object_release(orb, &ev);
    return 0;
}
