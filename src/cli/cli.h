/* The `dais` command: its options, its connection, and its commands.
 *
 * A command makes calls with `&cli->ev` until one raises; main reports that. It
 * reports other failures itself, through dais_cli_fail. */
#pragma once

#include "base/program.h"
#include "cli/output.h"
#include "wire/client.h"

typedef struct {
    char *server, *view, *under, *type, *where, *quality, *time, *comment;
    char *pem, *authority, *encoding, *timezone, *decimal, *date_order;
    gboolean json, items, follow;
    int depth, rate, count;
    double deadband;
    char *url, *release;
} DaisCliOptions;

typedef struct {
    DaisCliOptions options;
    char **arguments; /* After the command's name. */
    int status;

    CORBA_Environment ev;
    CORBA_ORB orb;
    DAIS_Server server;
    CORBA_Object session, nodes, items, types, properties, simple_io;
    GHashTable *type_labels;
} DaisCli;

static inline bool dais_cli_ok(const DaisCli *cli)
{
    return cli->ev._major == CORBA_NO_EXCEPTION;
}

static inline DaisOutput *dais_cli_output(const DaisCli *cli, const DaisColumn *columns)
{
    return dais_output_new(cli->options.json ? DAIS_OUTPUT_JSON : DAIS_OUTPUT_TABLE, columns);
}

/* Complains, and makes the exit status 1. Returns false. */
bool dais_cli_fail(DaisCli *cli, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* b2mml.c: the one command that needs no DAIS server. */
void dais_cli_b2mml(DaisCli *cli);

/* connect.c */
bool dais_cli_connect(DaisCli *cli);
/* Opens a data access session, and gets its homes. */
bool dais_cli_open_session(DaisCli *cli);
/* Opens an alarms and events session; `nodes` is then its home of sources. */
bool dais_cli_open_event_session(DaisCli *cli);
/* Waits for a signal or dais_request_stop, or until the session is found to be gone. */
void dais_cli_stay(DaisCli *cli);
/* Activates a servant that the server can call back, and returns its reference. */
CORBA_Object dais_cli_serve(DaisCli *cli, PortableServer_Servant servant);
void dais_cli_disconnect(DaisCli *cli);

/* lookup.c */
/* Complains if there is no such node, unless `quietly`. */
bool dais_cli_find_node(DaisCli *cli, const char *pathname, bool quietly, DAIS_ResourceID *id);
bool dais_cli_is_item(DaisCli *cli, const char *pathname);
const char *dais_cli_type_label(DaisCli *cli, DAIS_ResourceID type);
/* The pathname of one node; a new string. */
char *dais_cli_pathname(DaisCli *cli, DAIS_ResourceID node);
char *dais_cli_join(const char *pathname, const char *label);
/* Adds to `pathnames` the items that an argument stands for: an item; a tag's
 * value; all the items of another node; or those that match a pattern. */
bool dais_cli_expand(DaisCli *cli, const char *argument, GPtrArray *pathnames);

void dais_cli_status(DaisCli *cli);
void dais_cli_views(DaisCli *cli);
void dais_cli_types(DaisCli *cli);
void dais_cli_ls(DaisCli *cli);
void dais_cli_tree(DaisCli *cli);
void dais_cli_find(DaisCli *cli);
void dais_cli_read(DaisCli *cli);
void dais_cli_write(DaisCli *cli);
void dais_cli_watch(DaisCli *cli);
void dais_cli_alarms(DaisCli *cli);
void dais_cli_ack(DaisCli *cli);
void dais_cli_events(DaisCli *cli);
void dais_cli_import(DaisCli *cli);
void dais_cli_names(DaisCli *cli);

/* The server's Daisd::Admin; nil if it is not daisd. */
CORBA_Object dais_cli_inspect(DaisCli *cli, CORBA_Environment *ev);
