/* Shared by the files of the console. */
#pragma once

#include "base/json_out.h"
#include "console/console.h"

#define MOST_ROWS 1000 /* Of any list, in a request or an answer. */

struct DaisConsole {
    DaisConsoleConfig config;
    DaisTime started;
    DaisRoute *page_routes;
    DaisListener listener;
    DaisLogListener log_listener;
    /* These grow with each change, so that a page asks again only for what has changed. */
    _Atomic uint64_t model_version, alarms_version, events_version;

    pthread_mutex_t mutex; /* Taken before any lock of the model's. */
    GPtrArray *listed;     /* The alarms, most urgent first; or NULL. */
    uint64_t listed_version;
};

static inline const DaisConsoleConfig *dais_console_config(const DaisRequest *request)
{
    return &((const DaisConsole *)request->data)->config;
}

/* Rows may be huge, if their nodes are deep and have long names. A list stops when there is no
 * more room, and its route ends with the check. */
static inline bool dais_answer_has_room(const GString *out)
{
    return out->len < (size_t)64 << 20;
}

static inline bool dais_answer_check(const GString *out, GError **error)
{
    return dais_answer_has_room(out) ||
           dais_refuse(error, 413, "the answer would pass 64 MiB; ask for less at a time");
}

/* page.c: a route for each asset. Free the array with g_free. */
DaisRoute *dais_console_page_routes(void);

/* input.c: the members of a request's body. One that is optional and absent is left as it is. */

bool dais_input_text(const json_t *body, const char *name, bool required, const char **text,
                     GError **error);
bool dais_input_count(const json_t *body, const char *name, unsigned least, unsigned most,
                      unsigned *count, GError **error);
bool dais_input_id(const json_t *body, const char *name, bool required, DaisId *id, GError **error);
bool dais_input_time(const json_t *body, const char *name, DaisTime *time, GError **error);
const json_t *dais_input_list(const json_t *body, const char *name, GError **error);
/* The member `ids`, as an array of DaisId. */
GArray *dais_input_ids(const json_t *body, GError **error);
/* The member `view`. Takes DAIS_WALK. */
bool dais_input_view(const DaisRequest *request, DaisView *view, GError **error);

/* The members `offset` and `limit`. */
typedef struct {
    unsigned offset, limit;
} DaisPage;

bool dais_input_page(const json_t *body, DaisPage *page, GError **error);

/* One more than the last index of the page, in a list of `total`. */
static inline unsigned dais_page_end(DaisPage page, unsigned total)
{
    return (unsigned)MIN((uint64_t)page.offset + page.limit, total);
}

/* Two 64-bit numbers that the client is to hand back, in a string lest it round them. */
typedef struct {
    DaisTime time;
    uint64_t serial;
} DaisCookie;

bool dais_input_cookie(const json_t *body, const char *name, bool required, DaisCookie *cookie,
                       GError **error);
void dais_write_cookie(GString *out, const char *key, DaisCookie cookie);

/* The routes, and what their files lend each other. */
typedef bool DaisHandler(DaisRequest *request, GError **error);

/* tree.c */
DaisHandler dais_console_views, dais_console_children, dais_console_search;
/* Writes the members that a row of any list of nodes has. Needs a lock. */
void dais_write_summary(const DaisView *view, DaisNode node, GString *out);
/* The null id stands for the root. Needs a lock. */
bool dais_find_in_view(const DaisView *view, DaisId id, DaisNode *node, GError **error);
/* Its index among the children of its parent. Needs a lock. */
uint32_t dais_place_in_view(const DaisView *view, DaisNode node);

/* node.c */
DaisHandler dais_console_node;

/* values.c */
DaisHandler dais_console_items, dais_console_values, dais_console_trend;
/* No more than the first 300 characters. */
void dais_write_brief(GString *out, const char *key, const char *text);
/* A time of 0 is null. */
void dais_write_time_if_any(GString *out, const char *key, DaisTime time);

/* alarms.c */
DaisHandler dais_console_alarms, dais_console_marks, dais_console_acknowledge;

/* events.c */
DaisHandler dais_console_events;
/* Writes the members that an event and a listed alarm have in common. */
void dais_write_event(const DaisEvent *event, GString *out);

/* status.c */
DaisHandler dais_console_pulse, dais_console_status;
