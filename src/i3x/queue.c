#include "i3x/queue.h"

#include "base/json_out.h"

#define EVENT_BYTES 32768

typedef struct {
    GList link;
    char *update;
    uint64_t number; /* 0 until it has one. */
} Entry;

static uint64_t first_number(const DaisQueue *queue)
{
    return queue->entries.head ? ((const Entry *)queue->entries.head)->number : 0;
}

static void pop(DaisQueue *queue)
{
    g_autofree Entry *entry = (Entry *)g_queue_pop_head_link(&queue->entries);
    queue->bytes -= g_ref_string_length(entry->update);
    g_ref_string_release(entry->update);
}

void dais_queue_clear(DaisQueue *queue)
{
    while (queue->entries.head)
        pop(queue);
}

static void discard_through(DaisQueue *queue, uint64_t number)
{
    while (first_number(queue) && first_number(queue) <= number)
        pop(queue);
}

unsigned dais_queue_push(DaisQueue *queue, char *update, unsigned most)
{
    Entry *entry = g_new0(Entry, 1);
    entry->update = g_ref_string_acquire(update);
    g_queue_push_tail_link(&queue->entries, &entry->link);
    queue->bytes += g_ref_string_length(update);
    const unsigned before = queue->entries.length;
    while (queue->entries.length > most || queue->bytes > DAIS_QUEUE_BYTES) {
        /* A batch goes whole, so that its number never stands for two things. */
        if (first_number(queue)) {
            queue->shed_through = first_number(queue);
            discard_through(queue, queue->shed_through);
        } else {
            queue->shed_fresh++;
            pop(queue);
        }
    }
    return before - queue->entries.length;
}

void dais_queue_acknowledge(DaisQueue *queue, uint64_t through)
{
    discard_through(queue, through);
    if (queue->shed_through <= through)
        queue->shed_through = 0;
}

bool dais_queue_sync(DaisQueue *queue, bool flat, GString *out)
{
    const bool lost = queue->shed_through || queue->shed_fresh;
    queue->sequence += queue->shed_fresh > 0; /* The gap stands for them. */
    queue->shed_through = queue->shed_fresh = 0;
    const uint64_t batch = queue->sequence + 1;
    dais_json_open(out, NULL, '[');
    uint64_t open = 0;
    for (GList *link = queue->entries.head; link; link = link->next) {
        Entry *entry = (Entry *)link;
        if (!entry->number)
            entry->number = queue->sequence = flat ? queue->sequence + 1 : batch;
        if (flat || entry->number != open) {
            g_string_append(out, open ? "]}" : "");
            dais_json_open(out, NULL, '{');
            dais_json_integer(out, "sequenceNumber", (int64_t)entry->number);
        }
        if (!flat && entry->number != open) {
            dais_json_open(out, "updates", '[');
            open = entry->number;
        }
        dais_json_raw(out, NULL, entry->update + flat); /* Flat, it is past its brace. */
    }
    g_string_append(out, open ? "]}]" : "]");
    return lost;
}

void dais_queue_drain(DaisQueue *queue, GString *out)
{
    if (queue->shed_fresh)
        g_string_append_printf(out, ": %" G_GUINT64_FORMAT " updates were dropped\n\n",
                               queue->shed_fresh);
    queue->shed_through = queue->shed_fresh = 0;
    if (!queue->entries.head)
        return;
    g_string_append(out, "data: [");
    for (; queue->entries.head && out->len < EVENT_BYTES; pop(queue))
        dais_json_raw(out, NULL, ((const Entry *)queue->entries.head)->update);
    g_string_append(out, "]\n\n");
}
