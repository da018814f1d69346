/* Keeping the two sessions with a DAIS server. */
#include "bridge/dais.h"

#include <string.h>

#define FAREWELL_MS 500

CORBA_Object dais_link_timed(const DaisDaisLink *link, CORBA_Object object)
{
    dais_orb_set_timeout(
        object, (CORBA_unsigned_long)(link->base.mirror->config.timeout / DAIS_MILLISECOND));
    return object;
}

bool dais_wire_did(CORBA_Environment *ev, const char *what, GError **error)
{
    if (dais_wire_ok(ev, error))
        return true;
    g_prefix_error(error, "%s: ", what);
    return false;
}

bool dais_link_judge(DaisDaisLink *link, CORBA_Environment *ev, const char *what, GError **error)
{
    const bool declined = dais_wire_declined(ev);
    GError *failure = NULL;
    if (!dais_wire_did(ev, what, &failure) && !declined)
        dais_link_fail(&link->base, failure);
    return dais_passed(failure, error);
}

static bool ask_status(DaisDaisLink *link, DaisRef session, GError **error)
{
    g_auto(CORBA_Environment) ev = {0};
    if (link->refs[session])
        CORBA_free(DAIS_Session__get_status(link->refs[session], &ev));
    return dais_link_judge(link, &ev, "the session", error);
}

bool dais_link_probe(DaisDaisLink *link, GError **error)
{
    return ask_status(link, DAIS_REF_SESSION, error);
}

DaisId dais_link_local_id(const DaisDaisLink *link, DAIS_ResourceID id)
{
    char text[DAIS_ID_TEXT_SIZE];
    return dais_mirror_object_id(link->base.mirror, dais_id_format(dais_id_from_wire(id), text));
}

static bool open_sessions(DaisDaisLink *link, GError **error)
{
    const DaisMirrorConfig *config = &link->base.mirror->config;
    CORBA_Object *refs = link->refs, server = refs[DAIS_REF_SERVER];
    g_auto(CORBA_Environment) ev = {0};
    g_autofree char *host = g_utf8_make_valid(g_get_host_name(), -1),
                    *name =
                        g_strdup_printf("mirror %s@%s (%08x)", config->name, host, g_random_int()),
                    *other = g_strconcat(name, " events", NULL);
    const unsigned functions = DAIS_Server__get_supported_functions(server, &ev);
    if (!ev._major)
        refs[DAIS_REF_SESSION] =
            config->view
                ? DAIS_Server_create_data_access_session_for_view(server, name, config->view, &ev)
                : DAIS_Server_create_data_access_session(server, name, &ev);
    if (!ev._major && functions & DAIS_DAIS_ALARMS_AND_EVENTS)
        refs[DAIS_REF_EVENT_SESSION] =
            config->view ? DAIS_Server_create_alarms_and_events_session_for_view(server, other,
                                                                                 config->view, &ev)
                         : DAIS_Server_create_alarms_and_events_session(server, other, &ev);
    dais_link_timed(link, refs[DAIS_REF_SESSION]);
    dais_link_timed(link, refs[DAIS_REF_EVENT_SESSION]);
    return dais_wire_ok(&ev, error);
}

static bool open_link(DaisLink *base, GError **error)
{
    static const struct {
        DaisRef home, session;
        CORBA_Object (*get)(CORBA_Object, CORBA_Environment *);
    } homes[] = {
        {DAIS_REF_NODES, DAIS_REF_SESSION, DAIS_DataAccess_Session__get_node_home},
        {DAIS_REF_ITEMS, DAIS_REF_SESSION, DAIS_DataAccess_Session__get_item_home},
        {DAIS_REF_TYPES, DAIS_REF_SESSION, DAIS_DataAccess_Session__get_type_home},
        {DAIS_REF_PROPERTIES, DAIS_REF_SESSION, DAIS_DataAccess_Session__get_property_home},
        {DAIS_REF_GROUPS, DAIS_REF_SESSION, DAIS_DataAccess_Session__get_group_home},
        {DAIS_REF_SUBSCRIPTIONS, DAIS_REF_EVENT_SESSION,
         DAIS_AlarmsAndEvents_Session__get_subscription_home},
        {DAIS_REF_CATEGORIES, DAIS_REF_EVENT_SESSION,
         DAIS_AlarmsAndEvents_Session__get_category_home},
        {DAIS_REF_SPACES, DAIS_REF_EVENT_SESSION,
         DAIS_AlarmsAndEvents_Session__get_condition_space_home},
        {DAIS_REF_CONDITIONS, DAIS_REF_EVENT_SESSION,
         DAIS_AlarmsAndEvents_Session__get_source_condition_home},
        {DAIS_REF_SOURCES, DAIS_REF_EVENT_SESSION, DAIS_AlarmsAndEvents_Session__get_source_home},
    };
    DaisDaisLink *link = (DaisDaisLink *)base;
    CORBA_Object *refs = link->refs;
    link->dropped = g_array_new(false, false, sizeof(DAIS_ServerItemHandle));
    link->ours = g_byte_array_new();
    link->spaces = g_hash_table_new_full(dais_id_key_hash, dais_id_key_equal, g_free, g_free);
    refs[DAIS_REF_SERVER] =
        dais_link_timed(link, dais_wire_locate(base->mirror->orb, base->mirror->config.url, error));
    if (!refs[DAIS_REF_SERVER] || !open_sessions(link, error))
        return false;
    g_auto(CORBA_Environment) ev = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(homes) && !ev._major; i++)
        if (refs[homes[i].session])
            refs[homes[i].home] = dais_link_timed(link, homes[i].get(refs[homes[i].session], &ev));
    return dais_wire_did(&ev, "asking for a home", error);
}

/* A node that is new may have an alarm whose event came before it did. */
static void bind_link(DaisLink *base, DaisOutline *outline)
{
    dais_link_bind_items((DaisDaisLink *)base, outline);
    ((DaisDaisLink *)base)->alarms_missed = true;
}

static bool follow(DaisLink *base, GError **error)
{
    DaisDaisLink *link = (DaisDaisLink *)base;
    return dais_link_follow_items(link, error) && dais_link_follow_alarms(link, error);
}

static bool tend(DaisLink *base, GError **error)
{
    DaisDaisLink *link = (DaisDaisLink *)base;
    return dais_link_probe(link, error) && ask_status(link, DAIS_REF_EVENT_SESSION, error) &&
           dais_link_follow_alarms(link, error);
}

static void close_link(DaisLink *base)
{
    static const DaisRef sessions[] = {DAIS_REF_SESSION, DAIS_REF_EVENT_SESSION};
    DaisDaisLink *link = (DaisDaisLink *)base;
    g_auto(CORBA_Environment) ignored = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(sessions); i++) {
        dais_orb_set_timeout(link->refs[sessions[i]], FAREWELL_MS);
        if (link->refs[sessions[i]])
            DAIS_Session_destroy(link->refs[sessions[i]], &ignored);
    }
    dais_ear_close(link->data_ear);
    dais_ear_close(link->event_ear);
    for (DaisRef ref = 0; ref < DAIS_N_REFS; ref++)
        CORBA_Object_release(link->refs[ref], NULL);
    g_array_unref(link->dropped);
    g_byte_array_unref(link->ours);
    g_hash_table_unref(link->spaces);
    g_clear_pointer(&link->items, g_hash_table_unref);
}

const DaisProtocol dais_over_dais = {
    .size = sizeof(DaisDaisLink),
    .open = open_link,
    .survey = dais_link_survey,
    .bind = bind_link,
    .follow = follow,
    .tend = tend,
    .close = close_link,
    .write = dais_link_write,
    .read = dais_link_read,
    .acknowledge = dais_link_acknowledge,
    .enable = dais_link_enable,
};
