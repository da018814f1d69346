#include "store/events.h"

#include "store/internal.h"

#define TRIM_STEP 20000

DaisEvent *dais_event_new(const DaisEvent *model)
{
    size_t size = sizeof(DaisEvent);
    for (DaisEventText i = 0; i < DAIS_N_EVENT_TEXTS; i++)
        size += model->texts[i] ? strlen(model->texts[i]) + 1 : 0;
    DaisEvent *event = memcpy(g_malloc(size), model, sizeof *model);
    atomic_init(&event->references, 1);
    dais_value_copy(event->value);
    char *next = (char *)(event + 1);
    for (DaisEventText i = 0; i < DAIS_N_EVENT_TEXTS; i++) {
        event->texts[i] = model->texts[i] ? next : "";
        next = model->texts[i] ? stpcpy(next, model->texts[i]) + 1 : next;
    }
    return event;
}

DaisEvent *dais_event_ref(DaisEvent *event)
{
    event->references++;
    return event;
}

void dais_event_unref(void *data)
{
    DaisEvent *event = data;
    if (--event->references > 0)
        return;
    dais_value_clear(&event->value);
    g_free(event);
}

void dais_alarm_state_clear(void *state)
{
    dais_value_clear(&((DaisAlarmState *)state)->acknowledger);
    dais_value_clear(&((DaisAlarmState *)state)->comment);
}

/* A table's columns in order, and where each is in the struct. */
typedef enum { U64, U32, BOOL, TIME, ID, TEXT, STRING, VALUE } Form;
typedef struct {
    Form form;
    size_t offset;
} Column;

#define OF_EVENT(form, member)                                                                     \
    {                                                                                              \
        form, offsetof(DaisEvent, member)                                                          \
    }
#define OF_ALARM(form, member)                                                                     \
    {                                                                                              \
        form, offsetof(DaisAlarmState, member)                                                     \
    }

static const Column EVENT_COLUMNS[] = {
    OF_EVENT(U64, serial),     OF_EVENT(TIME, time),        OF_EVENT(U32, format),
    OF_EVENT(U32, severity),   OF_EVENT(ID, source),        OF_EVENT(ID, category),
    OF_EVENT(ID, space),       OF_EVENT(U32, condition),    OF_EVENT(U32, changes),
    OF_EVENT(U32, state),      OF_EVENT(U32, quality),      OF_EVENT(BOOL, ack_required),
    OF_EVENT(U64, activation), OF_EVENT(TIME, active_time), OF_EVENT(ID, property),
    OF_EVENT(VALUE, value),    OF_EVENT(TEXT, texts[0]),    OF_EVENT(TEXT, texts[1]),
    OF_EVENT(TEXT, texts[2]),  OF_EVENT(TEXT, texts[3]),    OF_EVENT(TEXT, texts[4]),
    OF_EVENT(TEXT, texts[5]),  OF_EVENT(TEXT, texts[6]),
};

static const Column ALARM_COLUMNS[] = {
    OF_ALARM(ID, source),           OF_ALARM(ID, space),
    OF_ALARM(U32, state),           OF_ALARM(U32, quality),
    OF_ALARM(U32, condition),       OF_ALARM(U64, activation),
    OF_ALARM(U64, serial),          OF_ALARM(TIME, time),
    OF_ALARM(TIME, active_time),    OF_ALARM(TIME, space_active_time),
    OF_ALARM(TIME, inactive_time),  OF_ALARM(TIME, ack_time),
    OF_ALARM(STRING, acknowledger), OF_ALARM(STRING, comment),
};

static void bind_value(DaisQuery *query, int parameter, DaisValue value)
{
    g_auto(DaisBytes) bytes = {0};
    uint64_t scratch[2];
    const DaisPacked packed = dais_packed_of(&(DaisSample){.value = value}, scratch);
    if (value.type)
        dais_bytes_pack(&bytes, &(DaisPackState){0}, &packed);
    sqlite3_bind_blob(query, parameter, bytes.data, (int)bytes.size, SQLITE_TRANSIENT);
}

static void bind_row(DaisQuery *query, const Column *columns, int count, const void *row)
{
    for (int i = 0; i < count; i++) {
        const void *member = G_STRUCT_MEMBER_P(row, columns[i].offset);
        unsigned char id[sizeof(DaisId)];
        switch (columns[i].form) {
        case U64:
        case TIME:
            sqlite3_bind_int64(query, i + 1, dais_db_clamp(*(const uint64_t *)member));
            break;
        case U32:
        case BOOL:
            sqlite3_bind_int64(query, i + 1,
                               columns[i].form == U32 ? *(const uint32_t *)member
                                                      : *(const bool *)member);
            break;
        case ID:
            dais_id_to_bytes(*(const DaisId *)member, id);
            sqlite3_bind_blob(query, i + 1, id,
                              dais_id_is_null(*(const DaisId *)member) ? 0 : sizeof id,
                              SQLITE_TRANSIENT);
            break;
        case TEXT:
        case STRING:
            sqlite3_bind_text(query, i + 1,
                              columns[i].form == TEXT ? *(const char *const *)member
                                                      : dais_value_text(*(const DaisValue *)member),
                              -1, SQLITE_STATIC);
            break;
        case VALUE:
            bind_value(query, i + 1, *(const DaisValue *)member);
        }
    }
}

/* TEXT members point into the query. */
static void read_row(DaisQuery *query, const Column *columns, int count, void *row)
{
    for (int i = 0; i < count; i++) {
        void *member = G_STRUCT_MEMBER_P(row, columns[i].offset);
        const Form form = columns[i].form;
        const uint8_t *bytes = form == ID || form == VALUE ? sqlite3_column_blob(query, i)
                               : form >= TEXT              ? sqlite3_column_text(query, i)
                                                           : NULL;
        const size_t size = bytes ? (size_t)sqlite3_column_bytes(query, i) : 0;
        DaisPacked packed = {0};
        if (form == U64 || form == TIME)
            *(uint64_t *)member = (uint64_t)sqlite3_column_int64(query, i);
        else if (form == U32)
            *(uint32_t *)member = (uint32_t)sqlite3_column_int64(query, i);
        else if (form == BOOL)
            *(bool *)member = sqlite3_column_int(query, i);
        else if (form == TEXT)
            *(const char **)member = (const char *)bytes;
        else if (form == STRING)
            *(DaisValue *)member = dais_value_boxed(DAIS_TYPE_STRING, bytes, size);
        else if (form == ID && size == sizeof(DaisId))
            *(DaisId *)member = dais_id_from_bytes(bytes);
        else if (form == VALUE && size && dais_unpack(bytes, bytes + size, &packed))
            *(DaisValue *)member = dais_packed_sample(&packed).value;
    }
}

static bool put_event(DaisDb *db, const DaisEvent *event, int64_t now, GError **error)
{
    DaisQuery *query = dais_db_query(
        db, "INSERT INTO event VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)", error);
    if (!query)
        return false;
    bind_row(query, EVENT_COLUMNS, G_N_ELEMENTS(EVENT_COLUMNS), event);
    sqlite3_bind_int64(query, G_N_ELEMENTS(EVENT_COLUMNS) + 1, now);
    return dais_db_run(db, query, error);
}

static bool put_alarm(DaisDb *db, const DaisAlarmState *state, GError **error)
{
    DaisQuery *query = dais_db_query(
        db,
        state->serial ? "INSERT OR REPLACE INTO alarm VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?)"
                      : "DELETE FROM alarm WHERE source = ? AND space = ?",
        error);
    if (!query)
        return false;
    bind_row(query, ALARM_COLUMNS, state->serial ? G_N_ELEMENTS(ALARM_COLUMNS) : 2, state);
    return dais_db_run(db, query, error);
}

bool dais_store_log(DaisStore *store, const GPtrArray *events, const GArray *states, GError **error)
{
    DAIS_LOCK(&store->mutex);
    if (!dais_journal_flush(store, error) || !dais_db_begin(store->db, error))
        return false;
    const int64_t now = dais_retention_stamp(store);
    const DaisEvent *last = events->len ? events->pdata[events->len - 1] : NULL;
    bool ok = !last || dais_db_run_with(store->db, "UPDATE state SET event_serial = ?",
                                        (int64_t)last->serial, error);
    for (guint i = 0; ok && i < events->len; i++)
        ok = put_event(store->db, events->pdata[i], now, error);
    for (guint i = 0; ok && i < states->len; i++)
        ok = put_alarm(store->db, &g_array_index(states, DaisAlarmState, i), error);
    return dais_db_end(store->db, ok, error);
}

GArray *dais_store_alarms(DaisStore *store, uint64_t *last_serial, GError **error)
{
    GError *failure = NULL;
    g_autoptr(GArray) states = g_array_new(false, true, sizeof(DaisAlarmState));
    g_array_set_clear_func(states, dais_alarm_state_clear);
    DAIS_LOCK(&store->mutex);
    if (!dais_db_integer(store->db, "SELECT event_serial FROM state", (int64_t *)last_serial,
                         error))
        return NULL;
    g_autoptr(DaisQuery) query = dais_db_query(store->db, "SELECT * FROM alarm", &failure);
    while (query && dais_db_next(store->db, query, &failure)) {
        DaisAlarmState state = {0};
        read_row(query, ALARM_COLUMNS, G_N_ELEMENTS(ALARM_COLUMNS), &state);
        g_array_append_val(states, state);
    }
    return dais_passed(failure, error) ? g_steal_pointer(&states) : NULL;
}

GPtrArray *dais_store_events(DaisStore *store, DaisTime time, uint64_t serial, bool backwards,
                             unsigned limit, GError **error)
{
    GError *failure = NULL;
    g_autoptr(GPtrArray) events = g_ptr_array_new_with_free_func(dais_event_unref);
    DAIS_LOCK(&store->mutex);
    g_autoptr(DaisQuery) query = dais_db_query(
        store->db,
        backwards
            ? "SELECT * FROM event WHERE (time, serial) < (?, ?) ORDER BY time DESC, serial DESC "
              "LIMIT ?"
            : "SELECT * FROM event WHERE (time, serial) > (?, ?) ORDER BY time, serial LIMIT ?",
        error);
    if (!query)
        return NULL;
    sqlite3_bind_int64(query, 1, dais_db_clamp(time));
    sqlite3_bind_int64(query, 2, dais_db_clamp(serial));
    sqlite3_bind_int64(query, 3, limit);
    while (dais_db_next(store->db, query, &failure)) {
        DaisEvent event = {0};
        read_row(query, EVENT_COLUMNS, G_N_ELEMENTS(EVENT_COLUMNS), &event);
        g_ptr_array_add(events, dais_event_new(&event));
        dais_value_clear(&event.value);
    }
    return dais_passed(failure, error) ? g_steal_pointer(&events) : NULL;
}

/* As with history, an event that seems old stays while one before it is young. */
bool dais_store_trim_events(DaisStore *store, DaisTime cutoff, uint64_t most, bool *more,
                            GError **error)
{
    const int64_t oldest = dais_retention_cutoff(store, cutoff);
    DAIS_LOCK(&store->mutex);
    int64_t deleted = 0;
    DaisQuery *query = dais_db_query(
        store->db,
        "WITH step AS (SELECT min(serial) + ?4 AS stop FROM event),"
        " young AS (SELECT serial FROM event WHERE serial < (SELECT stop FROM step)"
        " AND logged BETWEEN ?1 AND ?3 ORDER BY serial LIMIT 1)"
        " DELETE FROM event WHERE serial < (SELECT stop FROM step)"
        " AND (serial <= (SELECT event_serial FROM state) - ?2"
        " OR logged < ?1 AND serial < coalesce((SELECT serial FROM young), serial + 1))",
        error);
    if (!query)
        return false;
    sqlite3_bind_int64(query, 1, oldest);
    sqlite3_bind_int64(query, 2, dais_db_clamp(most));
    sqlite3_bind_int64(query, 3, dais_retention_stamp(store));
    sqlite3_bind_int64(query, 4, TRIM_STEP);
    const bool ok = dais_db_run(store->db, query, error) &&
                    dais_db_integer(store->db, "SELECT changes()", &deleted, error);
    *more = deleted > 0;
    return ok;
}
