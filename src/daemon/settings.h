/* The daemon's settings. Each is a flag, and a key of the same name in the
 * [daisd] section of the configuration file; the flag wins. A mirror may have
 * a section of its own. */
#pragma once

#include "access/peers.h"
#include "base/address.h"
#include "bridge/mirrors.h"
#include "import/import.h"

typedef enum {
    DAIS_COMMAND_SERVE = 1 << 0,
    DAIS_COMMAND_IMPORT = 1 << 1,
    DAIS_COMMAND_CHECK = 1 << 2,
    DAIS_COMMAND_EXPORT = 1 << 3,
    DAIS_COMMAND_BACKUP = 1 << 4,
    DAIS_COMMAND_TOKEN = 1 << 5,
} DaisCommand;

typedef struct {
    char *config, *db;
    char **files, **replays;
    double replay_speed;

    DaisAddress iiop, advertise, http;
    char *ior_file, *naming;
    bool relaxed;
    unsigned max_sessions;
    DaisTicks session_idle, iterator_idle, callback_timeout;

    char *tokens, *tls_cert, *tls_key;
    char **origins, **unguarded, **iiop_rules, **cir_forbidden;
    DaisAddress iiop_tls;
    char *iiop_pem, *iiop_ca;
    DaisPeerRules *peers; /* Of iiop_rules, or NULL. */
    unsigned max_body, max_connections, max_ids, max_points, max_subscriptions, subscription_queue;
    DaisTicks http_idle, subscription_idle;
    double history_days, history_megabytes;

    char **mirror_flags, **dropped_mirrors;
    DaisTicks mirror_timeout, mirror_refresh;
    GPtrArray *mirrors; /* Of DaisMirrorConfig: the sections, and the flags. */

    char *logical_id, **subscribers;

    double event_days;
    unsigned max_events, event_queue;

    char *format;
    char *server, *ca_file;

    char *under, *encoding, *timezone, *decimal, *date_order;
    DaisImportOptions import;
} DaisSettings;

/* `arguments` starts with the command's name. Prints the help and exits if asked to. */
bool dais_settings_read(DaisSettings *settings, DaisCommand command, char **arguments,
                        const char *usage, const char *help, GError **error);
/* The last step of that, for `serve`. It also makes `peers`. */
bool dais_settings_check(DaisSettings *settings, GError **error);
void dais_settings_clear(DaisSettings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisSettings, dais_settings_clear)
