/* Daisd::Admin, which is the server's Inspection object. */
#include "dais/homes.h"
#include "import/import.h"
#include "registry/query.h"

static const char *given(const char *text)
{
    return *text ? text : NULL;
}

static DAIS_Strings *strings_of(const GPtrArray *lines)
{
    DAIS_Strings *strings = DAIS_SEQUENCE_NEW(DAIS_Strings, lines->len);
    for (guint i = 0; i < lines->len; i++)
        strings->_buffer[i] = CORBA_string_dup(lines->pdata[i]);
    return strings;
}

static DAIS_Strings *import_files(PortableServer_Servant servant, const Daisd_Files *files,
                                  const Daisd_ImportOptions *wire, DAIS_Strings **warnings,
                                  CORBA_Environment *ev)
{
    const DaisServer *server = dais_fixture_server(servant);
    if (!dais_check_peer(server, DAIS_ROLE_ADMIN, ev))
        return NULL;
    g_autoptr(GError) error = NULL;
    DaisImportOptions options = {given(wire->under), given(wire->encoding), given(wire->timezone)};
    bool ok =
        dais_import_finish_options(&options, given(wire->decimal), given(wire->date_order), &error);
    DAIS_EDIT(server->config.model);
    g_autoptr(DaisImport) import =
        ok ? dais_import_new(server->config.model, server->config.registry, &options) : NULL;
    for (CORBA_unsigned_long i = 0; ok && i < files->_length; i++) {
        const Daisd_File *file = &files->_buffer[i];
        g_autoptr(GBytes) bytes =
            g_bytes_new_static(file->contents._buffer, file->contents._length);
        ok = dais_import_bytes(import, file->name, bytes, &error);
    }
    if (!ok || !dais_import_commit_for(import, dais_orb_peer_address(), &error))
        return dais_raise(ev, Daisd_Admin_Refused, "%s", error->message);
    *warnings = strings_of(dais_import_warnings(import));
    return strings_of(dais_import_summaries(import));
}

static GArray *entries_named(const DaisRegistry *registry, const DaisView *view, const char *name)
{
    const DaisModel *model = view->model;
    const DaisCirQuery any = {0};
    g_autoptr(GArray) named = dais_cir_hits_new();
    dais_cir_add_named(model, NULL, name, named);
    const DaisNode node = *name == '/' ? dais_view_resolve(view, name) : 0;
    if (dais_node_kind(model, node) == DAIS_KIND_ENTRY)
        g_array_append_val(named, node);
    else if (node && dais_node_key(model, node))
        dais_cir_add_named(model, DAIS_OWN_SOURCE, dais_node_key(model, node), named);
    GArray *hits = dais_cir_hits_new();
    DaisId cirid;
    if (dais_id_parse(name, &cirid))
        dais_cir_add_members(registry, cirid, &any, hits);
    for (guint i = 0; i < named->len; i++)
        dais_cir_add_equivalents(registry, g_array_index(named, DaisNode, i), &any, hits);
    dais_cir_hits_sort(model, hits);
    return hits;
}

static Daisd_Names *find_names(PortableServer_Servant servant, const CORBA_char *name,
                               CORBA_Environment *ev)
{
    const DaisServer *server = dais_fixture_server(servant);
    DaisModel *model = server->config.model;
    if (!dais_check_peer(server, DAIS_ROLE_READ, ev))
        return NULL;
    const DaisView view = dais_view_default(model);
    g_autoptr(GString) path = g_string_new(NULL);
    DAIS_WALK(model);
    g_autoptr(GArray) entries = entries_named(server->config.registry, &view, name);
    Daisd_Names *names = DAIS_SEQUENCE_NEW(Daisd_Names, entries->len);
    for (guint i = 0; i < entries->len; i++) {
        const DaisNode entry = g_array_index(entries, DaisNode, i),
                       object = dais_entry_object(model, entry);
        const char *label = dais_entry_text(model, entry, DAIS_ENTRY_NAME),
                   *cirid = dais_entry_text(model, entry, DAIS_ENTRY_CIRID);
        Daisd_Name *out = &names->_buffer[i];
        dais_wire_text(&out->source, dais_cir_source(model, entry));
        dais_wire_text(&out->id_in_source, dais_node_name(model, entry));
        dais_wire_text(&out->label, label ? label : "");
        dais_wire_text(&out->cirid, cirid ? cirid : "");
        dais_wire_text(&out->entry, dais_view_pathname(&view, entry, true, path));
        dais_wire_text(&out->bound_to, object ? dais_view_pathname(&view, object, true, path) : "");
    }
    return names;
}

static Daisd_Mirrors *list_mirrors(PortableServer_Servant servant, CORBA_Environment *ev)
{
    const DaisServer *server = dais_fixture_server(servant);
    if (!dais_check_peer(server, DAIS_ROLE_READ, ev))
        return NULL;
    g_autoptr(GArray) links = dais_model_links(server->config.model);
    Daisd_Mirrors *mirrors = DAIS_SEQUENCE_NEW(Daisd_Mirrors, links->len);
    for (guint i = 0; i < links->len; i++) {
        const DaisLinkStatus *link = &g_array_index(links, DaisLinkStatus, i);
        mirrors->_buffer[i] = (Daisd_Mirror){CORBA_string_dup(link->name),
                                             CORBA_string_dup(link->url),
                                             CORBA_string_dup(dais_link_state_name(link->state)),
                                             link->since,
                                             link->lag,
                                             link->objects,
                                             CORBA_string_dup(link->error)};
    }
    return mirrors;
}

static POA_Daisd_Admin__epv epv = {
    .import_files = import_files, .find_names = find_names, .list_mirrors = list_mirrors};
static const POA_Daisd_Admin__vepv vepv = {&dais_fixture_base_epv, NULL, &epv};

const DaisServantClass dais_admin_class = {.init = POA_Daisd_Admin__init, .vepv = &vepv};
