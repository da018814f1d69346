/* The set of mirrors: their settings, their folders, and starting and stopping them. */
#include "bridge/outline.h"

#include <string.h>

#define LONGEST_NAME 64 /* Bytes. */

struct DaisMirrors {
    GPtrArray *all;
};

bool dais_mirror_check_name(const char *name, GError **error)
{
    bool sound = *name && strlen(name) <= LONGEST_NAME && g_utf8_validate(name, -1, NULL);
    for (const char *c = name; sound && *c; c = g_utf8_next_char(c))
        sound = g_unichar_isalnum(g_utf8_get_char(c)) || (c > name && strchr("_-.", *c));
    return sound || dais_fail(error, DAIS_ERROR_INVALID,
                              "\"%s\" is not a name for a mirror: use up to %d letters and digits, "
                              "with any of _ - . after the first",
                              name, LONGEST_NAME);
}

static const DaisProtocol *protocol_of(const char *url)
{
    const char *scheme = g_uri_peek_scheme(url);
    if (!g_strcmp0(scheme, "http") || !g_strcmp0(scheme, "https"))
        return &dais_over_i3x;
    return !g_strcmp0(scheme, "corbaloc") || !g_strcmp0(scheme, "ior") ? &dais_over_dais : NULL;
}

static bool check_i3x(const DaisMirrorConfig *config, GError **error)
{
    g_autoptr(GUri) uri = g_uri_parse(config->url, G_URI_FLAGS_ENCODED, NULL);
    if (!uri || !g_uri_get_host(uri) || !*g_uri_get_host(uri) || g_uri_get_query(uri) ||
        g_uri_get_fragment(uri))
        return dais_fail(error, DAIS_ERROR_INVALID, "its URL is not http(s)://HOST[:PORT][/PATH]");
    if (config->view)
        return dais_fail(error, DAIS_ERROR_INVALID, "only a DAIS server has views");
    if (!config->user != !config->password_file || (config->user && config->token_file))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "give token-file, or else both user and password-file");
    return true;
}

bool dais_mirror_check(const DaisMirrorConfig *config, bool has_tls, GError **error)
{
    if (!config->url)
        return dais_fail(error, DAIS_ERROR_INVALID, "it has no url");
    const DaisProtocol *protocol =
        g_utf8_validate(config->url, -1, NULL) ? protocol_of(config->url) : NULL;
    if (!protocol)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         g_str_has_prefix(config->url, "opc.")
                             ? "an OPC UA server is mirrored through scripts/opcua-gateway"
                             : "its URL starts with none of http://, https://, corbaloc: and IOR:");
    if (protocol == &dais_over_i3x)
        return check_i3x(config, error);
    if (config->token_file || config->user || config->password_file || config->ca_file)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "a DAIS server knows us by our address, or by --iiop-pem; so there is no "
                         "token-file, user, password-file or ca-file");
    return has_tls || !g_str_has_prefix(config->url, "corbaloc:ssliop:") ||
           dais_fail(error, DAIS_ERROR_INVALID,
                     "ssliop needs --iiop-tls, --iiop-pem and --iiop-ca");
}

bool dais_mirror_drop(DaisModel *model, const char *name, GError **error)
{
    DAIS_EDIT(model);
    const DaisId root = dais_object_id(name);
    if (!dais_node_is_mirror(model, dais_model_find(model, root))) {
        g_message("--drop-mirror: the store has no mirror %s", name);
        return true;
    }
    g_autoptr(DaisChange) change = dais_change_new();
    dais_change_remove(change, root);
    dais_change_sweep_mirror(change, model, name);
    return dais_model_commit(model, change, error);
}

static bool make_folder(DaisModel *model, const char *name, GError **error)
{
    const DaisId id = dais_object_id(name);
    if (dais_node_is_mirror(model, dais_model_find(model, id)))
        return true;
    if (dais_model_find(model, id) || dais_node_child(model, model->plant, name, strlen(name)))
        return dais_fail(error, DAIS_ERROR_DUPLICATE,
                         "the mirror %s: the plant has a node of that name or elementId already",
                         name);
    char mark[DAIS_ID_TEXT_SIZE];
    g_autofree char *description =
        g_strconcat(DAIS_MIRROR_MARK, dais_id_format(dais_id_random(), mark), NULL);
    g_autoptr(DaisChange) change = dais_change_new();
    dais_change_put(change, &(DaisNodeSpec){id, dais_node_id(model, model->plant),
                                            dais_builtin_id(DAIS_BUILTIN_FOLDER), DAIS_KIND_OBJECT,
                                            name, name, description});
    return dais_model_commit(model, change, error);
}

static char *shown_url(const char *url)
{
    g_autoptr(GUri) uri =
        protocol_of(url) == &dais_over_i3x ? g_uri_parse(url, G_URI_FLAGS_ENCODED, NULL) : NULL;
    return uri ? g_uri_to_string_partial(uri, G_URI_HIDE_USERINFO) : g_strdup(url);
}

static void add_mirror(DaisMirrors *mirrors, DaisModel *model, const DaisMirrorConfig *config)
{
    DaisMirror *mirror = g_new0(DaisMirror, 1);
    GStringChunk *texts = mirror->texts = g_string_chunk_new(256);
    g_autofree char *prefix = g_strconcat(config->name, ":", NULL), *url = shown_url(config->url);
    mirror->config = *config;
    mirror->config.name = g_string_chunk_insert(texts, config->name);
    mirror->protocol = protocol_of(config->url);
    mirror->model = model;
    mirror->upstream =
        (DaisUpstream){dais_object_id(config->name), g_string_chunk_insert(texts, prefix)};
    mirror->mark = g_string_chunk_insert(
        texts, dais_node_description(model, dais_model_find(model, mirror->upstream.root)));
    mirror->held = g_array_new(false, false, sizeof(DaisNode));
    mirror->rounds = g_array_new(false, true, sizeof(uint64_t));
    pthread_mutex_init(&mirror->mutex, NULL);
    dais_cond_init(&mirror->changed);
    g_autoptr(GArray) nodes = dais_mirrored_nodes(model, mirror->upstream.root, prefix);
    mirror->status = (DaisLinkStatus){mirror->config.name, g_string_chunk_insert(texts, url),
                                      mirror->protocol ? DAIS_LINK_CONNECTING : DAIS_LINK_DOWN,
                                      dais_time_now(), .objects = nodes->len};
    dais_mirror_offer(mirror);
    dais_model_add_upstream(model, &mirror->upstream);
    g_ptr_array_add(mirrors->all, mirror);
    dais_mirror_mark_lost(mirror);
    if (!mirror->protocol)
        dais_mirror_note(
            mirror, "it is in the store, but not in the settings; give --mirror or --drop-mirror");
}

static bool is_configured(const GPtrArray *configs, const char *name)
{
    for (guint i = 0; i < configs->len; i++)
        if (strcmp(((const DaisMirrorConfig *)configs->pdata[i])->name, name) == 0)
            return true;
    return false;
}

DaisMirrors *dais_mirrors_new(DaisModel *model, const GPtrArray *configs, GError **error)
{
    DAIS_EDIT(model);
    for (guint i = 0; i < configs->len; i++)
        if (!make_folder(model, ((const DaisMirrorConfig *)configs->pdata[i])->name, error))
            return NULL;
    DaisMirrors *mirrors = g_new(DaisMirrors, 1);
    mirrors->all = g_ptr_array_new();
    for (guint i = 0; i < configs->len; i++)
        add_mirror(mirrors, model, configs->pdata[i]);
    const DaisNodes tops = dais_node_children(model, model->plant);
    for (uint32_t i = 0; i < tops.count; i++) {
        char *name = (char *)dais_node_key(model, tops.at[i]);
        if (dais_node_is_mirror(model, tops.at[i]) && !is_configured(configs, name))
            add_mirror(mirrors, model, &(DaisMirrorConfig){name, (char *)""});
    }
    return mirrors;
}

bool dais_mirrors_start(DaisMirrors *mirrors, DaisAlarms *alarms, CORBA_ORB orb,
                        PortableServer_POA poa, GError **error)
{
    for (guint i = 0; i < mirrors->all->len; i++) {
        DaisMirror *mirror = mirrors->all->pdata[i];
        DAIS_EDIT(mirror->model);
        mirror->alarms = alarms;
        mirror->orb = orb;
        mirror->poa = poa;
        dais_alarms_doubt(alarms, &mirror->upstream, true);
        if (!mirror->protocol)
            continue;
        mirror->worker = dais_worker_new("mirror", dais_mirror_work, mirror);
        if (!mirror->worker)
            return dais_fail(error, DAIS_ERROR_SYSTEM, "cannot start a thread");
    }
    return true;
}

void dais_mirrors_halt(DaisMirrors *mirrors)
{
    for (guint i = 0; mirrors && i < mirrors->all->len; i++) {
        DaisMirror *mirror = mirrors->all->pdata[i];
        DAIS_EDIT(mirror->model);
        DAIS_LOCK(&mirror->mutex);
        mirror->halted = true;
        if (mirror->link)
            mirror->link->closed = true;
        pthread_cond_broadcast(&mirror->changed);
    }
}

void dais_mirrors_wait(DaisMirrors *mirrors)
{
    for (guint i = 0; mirrors && i < mirrors->all->len; i++) {
        DaisMirror *mirror = mirrors->all->pdata[i];
        dais_worker_free(mirror->worker);
        dais_mirror_disconnect(mirror);
    }
}

void dais_mirrors_free(DaisMirrors *mirrors)
{
    if (!mirrors)
        return;
    for (guint i = 0; i < mirrors->all->len; i++) {
        g_autofree DaisMirror *mirror = mirrors->all->pdata[i];
        dais_model_remove_upstream(mirror->model, &mirror->upstream);
        g_string_chunk_free(mirror->texts);
        g_array_unref(mirror->held);
        g_array_unref(mirror->rounds);
        pthread_cond_destroy(&mirror->changed);
        pthread_mutex_destroy(&mirror->mutex);
    }
    g_ptr_array_unref(mirrors->all);
    g_free(mirrors);
}
