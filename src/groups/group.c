#include "groups/group.h"

#include "base/convert.h"
#include "groups/deadband.h"

#define CHUNK 256 /* Readings on the stack at a time. */

/* A handle is the serial above the slot's index. */
typedef struct {
    DaisItem item;   /* In a free slot, the next free one's index plus one. */
    uint32_t serial; /* 0 in a free slot. */
    uint32_t client_handle;
    uint8_t requested;
    bool active;
    bool owed;   /* The client must be sent its value, changed or not. */
    bool adrift; /* It has been set to no item, and keeps the last only for its type. */
} Slot;

struct DaisGroup {
    pthread_mutex_t mutex; /* Taken before the model's locks. */
    DaisModel *model;
    DaisWatcher *watcher;
    DaisGroupState state;
    bool connected, enabled;
    GArray *slots;
    GArray *sent; /* By slot, once connected: the last DaisSample that went out. */
    uint32_t size, free_slot, next_serial;
    DaisTicks last_update;
    uint32_t unfinished; /* Queued numbers that belong to the update under way. */
    void (*wake)(void *data);
    void *data;
};

static Slot *slot_at(const DaisGroup *group, uint32_t index)
{
    return &g_array_index(group->slots, Slot, index);
}

static inline Slot *slot_of(const DaisGroup *group, DaisHandle handle)
{
    const uint32_t index = (uint32_t)handle, serial = (uint32_t)(handle >> 32);
    return index < group->slots->len && serial && slot_at(group, index)->serial == serial
               ? slot_at(group, index)
               : NULL;
}

static DaisEntry entry_at(const DaisGroup *group, uint32_t index)
{
    const Slot *slot = slot_at(group, index);
    return (DaisEntry){(DaisHandle)slot->serial << 32 | index,
                       slot->item,
                       slot->client_handle,
                       slot->requested,
                       slot->active,
                       DAIS_FAULT_NONE};
}

DaisGroup *dais_group_new(DaisHub *hub, const DaisGroupState *state, void (*wake)(void *data),
                          void *data)
{
    DaisGroup *group = g_new(DaisGroup, 1);
    *group = (DaisGroup){
        .model = dais_hub_model(hub),
        .watcher = dais_watcher_new(hub, wake, data),
        .state = *state,
        .enabled = true,
        .slots = g_array_new(false, true, sizeof(Slot)),
        .sent = dais_samples_new(),
        .next_serial = (uint32_t)dais_id_random().fragment,
        .last_update = INT64_MIN,
        .wake = wake,
        .data = data,
    };
    pthread_mutex_init(&group->mutex, NULL);
    return group;
}

void dais_group_free(DaisGroup *group)
{
    dais_watcher_free(group->watcher);
    {
        DAIS_READ(group->model);
        for (uint32_t i = 0; i < group->slots->len; i++)
            if (slot_at(group, i)->serial)
                dais_node_release(group->model,
                                  dais_item_node(group->model, slot_at(group, i)->item));
    }
    g_array_unref(group->slots);
    g_array_unref(group->sent);
    pthread_mutex_destroy(&group->mutex);
    g_free(group);
}

static void owe(DaisGroup *group, uint32_t index)
{
    Slot *slot = slot_at(group, index);
    slot->owed = true;
    if (slot->serial && slot->active && group->connected && group->state.active)
        dais_watcher_poke(group->watcher, index);
}

static void start_over(DaisGroup *group)
{
    dais_watcher_set_listening(group->watcher, group->connected && group->state.active);
    group->last_update = INT64_MIN;
    for (uint32_t i = 0; i < group->slots->len; i++)
        owe(group, i);
}

DaisGroupState dais_group_state(DaisGroup *group)
{
    DAIS_LOCK(&group->mutex);
    return group->state;
}

void dais_group_set_state(DaisGroup *group, const DaisGroupState *state)
{
    DAIS_LOCK(&group->mutex);
    const DaisGroupState old = group->state;
    group->state = *state;
    if (old.active != state->active)
        start_over(group);
    /* What a wider deadband held back may pass a narrower one. */
    for (uint32_t i = 0; state->percent_deadband < old.percent_deadband && i < group->slots->len;
         i++)
        dais_watcher_poke(group->watcher, i);
    group->wake(group->data);
}

void dais_group_set_connected(DaisGroup *group, bool connected)
{
    DAIS_LOCK(&group->mutex);
    group->connected = connected;
    start_over(group);
    group->wake(group->data);
}

void dais_group_set_enabled(DaisGroup *group, bool enabled)
{
    DAIS_LOCK(&group->mutex);
    group->enabled = enabled;
    group->wake(group->data);
}

bool dais_group_is_enabled(DaisGroup *group)
{
    DAIS_LOCK(&group->mutex);
    return group->enabled;
}

static bool can_request(const DaisModel *model, DaisItem item, DaisType type)
{
    return !type ||
           (type != DAIS_TYPE_INT64 && dais_type_converts(dais_item_type(model, item), type));
}

static void add_entry(DaisGroup *group, DaisEntry *entry)
{
    const uint32_t index = group->free_slot ? group->free_slot - 1 : group->slots->len;
    if (index == DAIS_MAX_ENTRIES || !dais_watcher_add(group->watcher, index, entry->item)) {
        entry->fault = DAIS_FAULT_INTERNAL;
        return;
    }
    if (!group->free_slot)
        g_array_set_size(group->slots, index + 1);
    Slot *slot = slot_at(group, index);
    group->size++;
    group->free_slot = slot->item;
    group->next_serial += group->next_serial == 0;
    *slot = (Slot){entry->item,      group->next_serial++, entry->client_handle,
                   entry->requested, entry->active,        true};
    dais_node_hold(group->model, dais_item_node(group->model, entry->item));
    entry->handle = entry_at(group, index).handle;
    owe(group, index);
}

/* Long lists go a chunk at a time, so that writers are not kept waiting. */
void dais_group_add(DaisGroup *group, DaisEntry *entries, size_t count, bool only_validate)
{
    DAIS_LOCK(&group->mutex);
    for (size_t done = 0; done < count;) {
        DAIS_READ(group->model);
        for (const size_t stop = MIN(count, done + CHUNK); done < stop; done++) {
            DaisEntry *entry = &entries[done];
            if (!entry->fault && !can_request(group->model, entry->item, entry->requested))
                entry->fault = DAIS_FAULT_BAD_TYPE;
            if (!entry->fault && !only_validate)
                add_entry(group, entry);
        }
    }
}

static void set_item(DaisGroup *group, uint32_t index, DaisItem item)
{
    Slot *slot = slot_at(group, index);
    if (item ? item == slot->item && !slot->adrift : slot->adrift)
        return;
    if (item) {
        dais_watcher_remove(group->watcher, index);
        dais_node_release(group->model, dais_item_node(group->model, slot->item));
        dais_node_hold(group->model, dais_item_node(group->model, item));
        slot->item = item;
    }
    slot->adrift = !item || !dais_watcher_add(group->watcher, index, item);
    owe(group, index);
}

static DaisFault edit_entry(DaisGroup *group, DaisEntryEdit edit, Slot *slot,
                            const DaisEntry *entry)
{
    const uint32_t index = (uint32_t)entry->handle;
    const bool was_active = slot->active;
    switch (edit) {
    case DAIS_ENTRY_REMOVE:
        dais_watcher_remove(group->watcher, index);
        dais_node_release(group->model, dais_item_node(group->model, slot->item));
        *slot = (Slot){.item = group->free_slot};
        group->free_slot = index + 1;
        group->size--;
        break;
    case DAIS_ENTRY_ACTIVATE:
    case DAIS_ENTRY_DEACTIVATE:
        slot->active = edit == DAIS_ENTRY_ACTIVATE;
        if (!was_active)
            owe(group, index);
        break;
    case DAIS_ENTRY_SET_CLIENT_HANDLE:
        slot->client_handle = entry->client_handle;
        break;
    case DAIS_ENTRY_SET_TYPE:
        if (!can_request(group->model, slot->item, entry->requested))
            return DAIS_FAULT_BAD_TYPE;
        if (slot->requested != entry->requested)
            owe(group, index);
        slot->requested = entry->requested;
        break;
    case DAIS_ENTRY_SET_ITEM:
        set_item(group, index, entry->item);
        break;
    }
    return DAIS_FAULT_NONE;
}

void dais_group_edit(DaisGroup *group, DaisEntryEdit edit, DaisEntry *entries, size_t count)
{
    DAIS_LOCK(&group->mutex);
    for (size_t done = 0; done < count;) {
        DAIS_READ(group->model);
        for (const size_t stop = MIN(count, done + CHUNK); done < stop; done++) {
            DaisEntry *entry = &entries[done];
            Slot *slot = slot_of(group, entry->handle);
            entry->fault = slot ? edit_entry(group, edit, slot, entry) : DAIS_FAULT_INVALID_HANDLE;
            if (slot && entry->fault) {
                entry->item = slot->item;
                entry->client_handle = slot->client_handle;
            }
        }
    }
}

uint32_t dais_group_size(DaisGroup *group)
{
    DAIS_LOCK(&group->mutex);
    return group->size;
}

GArray *dais_group_entries(DaisGroup *group)
{
    DAIS_LOCK(&group->mutex);
    GArray *entries = g_array_sized_new(false, false, sizeof(DaisEntry), group->slots->len);
    for (uint32_t i = 0; i < group->slots->len; i++) {
        const DaisEntry entry = entry_at(group, i);
        if (slot_at(group, i)->serial)
            g_array_append_val(entries, entry);
    }
    return entries;
}

GArray *dais_group_active_handles(DaisGroup *group)
{
    DAIS_LOCK(&group->mutex);
    GArray *handles = g_array_new(false, false, sizeof(DaisHandle));
    for (uint32_t i = 0; group->state.active && i < group->slots->len; i++) {
        const DaisEntry entry = entry_at(group, i);
        if (entry.active)
            g_array_append_val(handles, entry.handle);
    }
    return handles;
}

bool dais_group_find(DaisGroup *group, DaisHandle handle, DaisEntry *entry)
{
    DAIS_LOCK(&group->mutex);
    const bool found = slot_of(group, handle) != NULL;
    *entry = found ? entry_at(group, (uint32_t)handle) : (DaisEntry){.handle = handle};
    return found;
}

void dais_group_aim(DaisGroup *group, const DaisHandle *handles, size_t stride, DaisWrite *writes,
                    size_t count)
{
    DAIS_LOCK(&group->mutex);
    for (size_t i = 0; i < count; i++) {
        const Slot *slot = slot_of(group, G_STRUCT_MEMBER(DaisHandle, handles, i * stride));
        writes[i].item = slot ? slot->item : 0;
        if (!slot || slot->adrift)
            writes[i].fault = slot ? DAIS_FAULT_UNKNOWN_PATHNAME : DAIS_FAULT_INVALID_HANDLE;
    }
}

/* Readings on their way to a sink. A converted value is the chunk's to clear. */
typedef struct {
    DaisReading readings[CHUNK];
    DaisValue converted[CHUNK];
    size_t count, n_converted;
} Chunk;

static void convert_reading(Chunk *chunk, DaisReading *reading, DaisType requested)
{
    DaisValue *value = &chunk->converted[chunk->n_converted++];
    *value = dais_value_copy(reading->sample.value);
    const DaisFault fault = dais_value_convert(value, requested, DAIS_CONVERT_NEAREST);
    const uint32_t quality = reading->sample.quality;
    /* Where there is no value, there is nothing to fail. */
    const bool valueless = quality == DAIS_QUALITY_NO_DATA || quality == DAIS_QUALITY_CONFIG_ERROR;
    reading->sample.value = fault || valueless ? dais_value_zero(requested) : *value;
    if (!valueless && !reading->fault)
        reading->fault = fault;
}

static inline void take_reading(const DaisModel *model, const Slot *slot, Chunk *chunk,
                                DaisReading *reading)
{
    const DaisType type = dais_item_type(model, slot->item);
    const bool readable = dais_item_access(model, slot->item) & DAIS_ACCESS_READ;
    const DaisType requested = slot->requested;
    reading->client_handle = slot->client_handle;
    dais_item_peek(model, slot->item, &reading->sample);
    reading->fault = readable ? DAIS_FAULT_NONE : DAIS_FAULT_BAD_RIGHTS;
    if (G_UNLIKELY(slot->adrift))
        reading->sample = (DaisSample){dais_value_zero(type), 0, DAIS_QUALITY_CONFIG_ERROR, 0};
    if (G_UNLIKELY(requested && requested != type))
        convert_reading(chunk, reading, requested);
}

static inline void turn_fault_bad(DaisReading *reading)
{
    if (G_LIKELY(!reading->fault))
        return;
    reading->fault = DAIS_FAULT_NONE;
    reading->sample.value = dais_value_zero(reading->sample.value.type);
    reading->sample.quality = dais_quality_with_status(reading->sample.quality, DAIS_QUALITY_BAD);
}

static size_t pour(Chunk *chunk, DaisSink sink, void *data)
{
    const size_t taken = chunk->count > 0 ? sink(chunk->readings, chunk->count, data) : 0;
    while (chunk->n_converted > 0)
        dais_value_clear(&chunk->converted[--chunk->n_converted]);
    chunk->count = 0;
    return taken;
}

static void make_room_for_sent(DaisGroup *group)
{
    const DaisSample none = dais_sample_no_data(DAIS_TYPE_NONE);
    while (group->sent->len < group->slots->len)
        g_array_append_val(group->sent, none);
}

static inline void note_sent(DaisGroup *group, uint32_t index)
{
    Slot *slot = slot_at(group, index);
    DaisSample *sent = &g_array_index(group->sent, DaisSample, index);
    dais_value_clear(&sent->value);
    dais_item_peek(group->model, slot->item, sent);
    dais_value_copy(sent->value);
    slot->owed = false;
}

/* Entries lie in order but their items anywhere, so all are sent for before any is read. */
static void read_chunk(const DaisGroup *group, DaisReadMode mode, const DaisHandle *handles,
                       size_t count, Chunk *chunk)
{
    const DaisModel *model = group->model;
    const Slot *slots[CHUNK];
    for (size_t i = 0; i < count; i++) {
        slots[i] = slot_of(group, handles[i]);
        if (G_LIKELY(slots[i]))
            dais_item_prefetch(model, slots[i]->item);
    }
    const bool all_off = !group->state.active;
    for (size_t i = 0; i < count; i++) {
        DaisReading *reading = &chunk->readings[i];
        if (G_UNLIKELY(!slots[i])) {
            *reading = (DaisReading){.fault = DAIS_FAULT_INVALID_HANDLE};
            continue;
        }
        take_reading(model, slots[i], chunk, reading);
        if (mode == DAIS_READ_REFRESH)
            turn_fault_bad(reading);
        else if (G_UNLIKELY(all_off || !slots[i]->active) && mode == DAIS_READ_CACHE)
            reading->sample.quality = DAIS_QUALITY_OUT_OF_SERVICE;
    }
    chunk->count = count;
}

size_t dais_group_read(DaisGroup *group, DaisReadMode mode, const DaisHandle *handles, size_t count,
                       DaisSink sink, void *data)
{
    DAIS_LOCK(&group->mutex);
    if (mode == DAIS_READ_REFRESH)
        make_room_for_sent(group);
    DAIS_READ(group->model);
    Chunk chunk;
    chunk.count = chunk.n_converted = 0;
    size_t done = 0;
    for (size_t size = 0, taken = 0; done < count && taken == size; done += taken) {
        size = MIN(count - done, CHUNK);
        read_chunk(group, mode, handles + done, size, &chunk);
        taken = pour(&chunk, sink, data);
        for (size_t i = 0; mode == DAIS_READ_REFRESH && i < taken; i++)
            if (slot_of(group, handles[done + i]))
                note_sent(group, (uint32_t)handles[done + i]);
    }
    return done;
}

static DaisTicks due(const DaisGroup *group, uint32_t waiting)
{
    if (!waiting || !group->connected || !group->enabled || !group->state.active)
        return DAIS_NEVER;
    if (group->unfinished || group->last_update == INT64_MIN)
        return 0;
    return group->last_update + group->state.update_rate * DAIS_MILLISECOND;
}

DaisTicks dais_group_due(DaisGroup *group, uint32_t *waiting)
{
    DAIS_LOCK(&group->mutex);
    *waiting = dais_watcher_waiting(group->watcher);
    return due(group, *waiting);
}

static inline bool has_news(const DaisGroup *group, uint32_t index)
{
    const Slot *slot = slot_at(group, index);
    if (!slot->active || slot->owed)
        return slot->active;
    DaisSample sample;
    dais_item_peek(group->model, slot->item, &sample);
    const double percent = group->state.percent_deadband;
    return (dais_item_access(group->model, slot->item) & DAIS_ACCESS_READ) &&
           dais_is_news(&g_array_index(group->sent, DaisSample, index), &sample, percent,
                        percent > 0 ? dais_item_range(group->model, slot->item) : DAIS_NO_RANGE);
}

/* Offers the sink the news among the next queued entries. False if it is full. */
static bool collect_chunk(DaisGroup *group, DaisTicks now, DaisSink sink, void *data)
{
    uint32_t indexes[CHUNK];
    Chunk chunk;
    chunk.count = chunk.n_converted = 0;
    const uint32_t count =
        dais_watcher_take(group->watcher, indexes, MIN(group->unfinished, CHUNK));
    group->unfinished = count ? group->unfinished - count : 0;
    for (uint32_t i = 0; i < count; i++) {
        if (has_news(group, indexes[i])) {
            indexes[chunk.count] = indexes[i];
            take_reading(group->model, slot_at(group, indexes[i]), &chunk,
                         &chunk.readings[chunk.count]);
            turn_fault_bad(&chunk.readings[chunk.count++]);
        }
    }
    const uint32_t offered = (uint32_t)chunk.count, taken = (uint32_t)pour(&chunk, sink, data);
    for (uint32_t i = 0; i < taken; i++)
        note_sent(group, indexes[i]);
    if (taken > 0)
        group->last_update = now;
    dais_watcher_put_back(group->watcher, indexes + taken, offered - taken);
    group->unfinished += offered - taken;
    return taken == offered;
}

void dais_group_collect(DaisGroup *group, DaisTicks now, DaisSink sink, void *data)
{
    DAIS_LOCK(&group->mutex);
    const uint32_t waiting = dais_watcher_waiting(group->watcher);
    if (due(group, waiting) > now)
        return;
    make_room_for_sent(group);
    if (!group->unfinished)
        group->unfinished = waiting;
    DAIS_READ(group->model);
    while (group->unfinished && collect_chunk(group, now, sink, data))
        continue;
    if (group->unfinished)
        group->unfinished = MIN(group->unfinished, dais_watcher_waiting(group->watcher));
}
