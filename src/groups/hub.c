#include "groups/hub.h"

#include <string.h>

/* One watcher's interest in one item, in that item's list. Index 0 ends a list. */
typedef struct {
    DaisWatcher *watcher;
    uint32_t number, next, previous;
    DaisItem item;
} Watch;

struct DaisHub {
    DaisModel *model;
    DaisListener listener;
    pthread_mutex_t mutex; /* Guards the watchers too. */
    GArray *first;         /* By item: its first watch. */
    GArray *watches;
    uint32_t free_watch;
    GPtrArray *to_wake;
    DaisHubFigures figures;
};

struct DaisWatcher {
    DaisHub *hub;
    bool listening;
    /* All three hold `capacity`, a power of two. The queue is a ring. */
    uint32_t *watch_of, *queue;
    bool *queued;
    uint32_t capacity, head, waiting;
    void (*wake)(void *data);
    void *data;
};

static inline void enqueue(DaisWatcher *watcher, uint32_t number)
{
    DaisHub *hub = watcher->hub;
    if (!watcher->listening)
        return;
    if (watcher->queued[number]) {
        hub->figures.merged++;
        return;
    }
    watcher->queued[number] = true;
    watcher->queue[(watcher->head + watcher->waiting) & (watcher->capacity - 1)] = number;
    hub->figures.queued++;
    if (watcher->waiting++ == 0)
        g_ptr_array_add(hub->to_wake, watcher);
}

static inline void announce(DaisHub *hub, DaisItem item)
{
    const Watch *watches = (const Watch *)hub->watches->data;
    if (item < hub->first->len)
        for (uint32_t w = g_array_index(hub->first, uint32_t, item); w; w = watches[w].next)
            enqueue(watches[w].watcher, watches[w].number);
}

/* After the whole batch is queued, so that it can go out as one update. */
static void wake_watchers(DaisHub *hub)
{
    for (guint i = 0; i < hub->to_wake->len; i++) {
        const DaisWatcher *watcher = hub->to_wake->pdata[i];
        watcher->wake(watcher->data);
    }
    g_ptr_array_set_size(hub->to_wake, 0);
}

static void written(void *data, const DaisWrite *writes, size_t count, const char *writer)
{
    DaisHub *hub = data;
    DAIS_LOCK(&hub->mutex);
    for (size_t i = 0; i < count && hub->figures.watches > 0; i++)
        if (!writes[i].fault)
            announce(hub, writes[i].item);
    wake_watchers(hub);
}

static void changed(void *data, const DaisPlan *plan)
{
    DaisHub *hub = data;
    DAIS_LOCK(&hub->mutex);
    for (guint i = 0; i < plan->items->len; i++)
        announce(hub, g_array_index(plan->items, DaisItemRow, i).item);
    for (guint i = 0; i < plan->removed_items->len; i++)
        announce(hub, g_array_index(plan->removed_items, DaisItem, i));
    wake_watchers(hub);
}

DaisHub *dais_hub_new(DaisModel *model)
{
    DaisHub *hub = g_new0(DaisHub, 1);
    hub->model = model;
    hub->listener = (DaisListener){.written = written, .changed = changed, .data = hub};
    pthread_mutex_init(&hub->mutex, NULL);
    hub->first = g_array_new(false, true, sizeof(uint32_t));
    hub->watches = g_array_set_size(g_array_new(false, true, sizeof(Watch)), 1);
    hub->to_wake = g_ptr_array_new();
    dais_model_listen(model, &hub->listener);
    return hub;
}

void dais_hub_free(DaisHub *hub)
{
    dais_model_unlisten(hub->model, &hub->listener);
    g_array_unref(hub->first);
    g_array_unref(hub->watches);
    g_ptr_array_unref(hub->to_wake);
    pthread_mutex_destroy(&hub->mutex);
    g_free(hub);
}

DaisModel *dais_hub_model(const DaisHub *hub)
{
    return hub->model;
}

DaisHubFigures dais_hub_figures(DaisHub *hub)
{
    DAIS_LOCK(&hub->mutex);
    return hub->figures;
}

DaisWatcher *dais_watcher_new(DaisHub *hub, void (*wake)(void *data), void *data)
{
    return g_memdup2(&(DaisWatcher){.hub = hub, .wake = wake, .data = data}, sizeof(DaisWatcher));
}

static void unlink_watch(DaisWatcher *watcher, uint32_t number)
{
    DaisHub *hub = watcher->hub;
    Watch *watches = (Watch *)hub->watches->data;
    const uint32_t index = watcher->watch_of[number];
    if (!index)
        return;
    const Watch *watch = &watches[index];
    if (watch->previous)
        watches[watch->previous].next = watch->next;
    else
        g_array_index(hub->first, uint32_t, watch->item) = watch->next;
    watches[watch->next].previous = watch->previous;
    watches[index].next = hub->free_watch;
    hub->free_watch = index;
    watcher->watch_of[number] = 0;
    if (--hub->figures.watches == 0) {
        g_array_unref(hub->watches);
        hub->watches = g_array_set_size(g_array_new(false, true, sizeof(Watch)), 1);
        hub->free_watch = 0;
    }
}

void dais_watcher_free(DaisWatcher *watcher)
{
    DAIS_LOCK(&watcher->hub->mutex);
    /* Backwards, so that the free list hands the watches out again in order. */
    for (uint32_t number = watcher->capacity; number-- > 0;)
        unlink_watch(watcher, number);
    watcher->hub->figures.queued -= watcher->waiting;
    g_free(watcher->watch_of);
    g_free(watcher->queue);
    g_free(watcher->queued);
    g_free(watcher);
}

void dais_watcher_set_listening(DaisWatcher *watcher, bool listening)
{
    DAIS_LOCK(&watcher->hub->mutex);
    watcher->listening = listening;
}

static void grow(DaisWatcher *watcher, uint32_t number)
{
    const uint32_t old = watcher->capacity, capacity = 1U << g_bit_storage(number | 7);
    uint32_t *queue = g_new(uint32_t, capacity);
    for (uint32_t i = 0; i < watcher->waiting; i++)
        queue[i] = watcher->queue[(watcher->head + i) & (old - 1)];
    g_free(watcher->queue);
    watcher->queue = queue;
    watcher->head = 0;
    watcher->capacity = capacity;
    watcher->watch_of = g_renew(uint32_t, watcher->watch_of, capacity);
    watcher->queued = g_renew(bool, watcher->queued, capacity);
    memset(watcher->watch_of + old, 0, (capacity - old) * sizeof(uint32_t));
    memset(watcher->queued + old, 0, (capacity - old) * sizeof(bool));
}

bool dais_watcher_add(DaisWatcher *watcher, uint32_t number, DaisItem item)
{
    DaisHub *hub = watcher->hub;
    DAIS_LOCK(&hub->mutex);
    if (hub->figures.watches == DAIS_MAX_WATCHES)
        return false;
    if (number >= watcher->capacity)
        grow(watcher, number);
    if (item >= hub->first->len)
        g_array_set_size(hub->first, item + 1);
    const uint32_t index = hub->free_watch
                               ? hub->free_watch
                               : g_array_set_size(hub->watches, hub->watches->len + 1)->len - 1;
    Watch *watches = (Watch *)hub->watches->data;
    uint32_t *first = &g_array_index(hub->first, uint32_t, item);
    hub->free_watch = watches[index].next;
    watches[index] = (Watch){watcher, number, *first, 0, item};
    watches[*first].previous = index;
    *first = watcher->watch_of[number] = index;
    hub->figures.watches++;
    return true;
}

void dais_watcher_remove(DaisWatcher *watcher, uint32_t number)
{
    DAIS_LOCK(&watcher->hub->mutex);
    unlink_watch(watcher, number);
}

void dais_watcher_poke(DaisWatcher *watcher, uint32_t number)
{
    DAIS_LOCK(&watcher->hub->mutex);
    enqueue(watcher, number);
    wake_watchers(watcher->hub);
}

uint32_t dais_watcher_waiting(DaisWatcher *watcher)
{
    DAIS_LOCK(&watcher->hub->mutex);
    return watcher->waiting;
}

uint32_t dais_watcher_take(DaisWatcher *watcher, uint32_t *numbers, uint32_t most)
{
    DAIS_LOCK(&watcher->hub->mutex);
    const uint32_t count = MIN(most, watcher->waiting), mask = watcher->capacity - 1;
    for (uint32_t i = 0; i < count; i++) {
        numbers[i] = watcher->queue[(watcher->head + i) & mask];
        watcher->queued[numbers[i]] = false;
    }
    watcher->head = (watcher->head + count) & mask;
    watcher->waiting -= count;
    watcher->hub->figures.queued -= count;
    return count;
}

void dais_watcher_put_back(DaisWatcher *watcher, const uint32_t *numbers, uint32_t count)
{
    if (count == 0)
        return;
    DAIS_LOCK(&watcher->hub->mutex);
    while (count-- > 0) {
        if (watcher->queued[numbers[count]])
            continue;
        watcher->queued[numbers[count]] = true;
        watcher->head = (watcher->head - 1) & (watcher->capacity - 1);
        watcher->queue[watcher->head] = numbers[count];
        watcher->waiting++;
        watcher->hub->figures.queued++;
    }
}
