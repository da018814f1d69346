#include "isa95/outbox.h"

#include "base/document.h"
#include "isa95/merge.h"
#include "isa95/wildcard.h"
#include "model/commit.h"

#include <string.h>

#define SHELF "isa95"
#define RECORD "publishing"
#define FULL_MESSAGE ((size_t)1024 * 1024) /* No further object joins one of this size. */

typedef struct {
    DaisSubscriber *subscriber;
    GPtrArray *documents;
    GString *open; /* The message that objects are being added to; or empty. */
    const char *carrier;
    DaisAction action;
} Queue;

struct DaisOutbox {
    const DaisModel *model;
    char *sender;
    GArray *queues;
};

void dais_subscriber_free(DaisSubscriber *subscriber)
{
    g_free(subscriber->url);
    g_free(subscriber->name);
    g_free(subscriber->nouns);
    g_free(subscriber->pattern);
    g_free(subscriber->token_file);
    g_free(subscriber->shelf);
    g_free(subscriber);
}

static bool read_option(DaisSubscriber *subscriber, const char *word, GError **error)
{
    const struct {
        const char *prefix;
        char **member;
    } texts[] = {{"name=", &subscriber->name},
                 {"nouns=", &subscriber->nouns},
                 {"id=", &subscriber->pattern},
                 {"token-file=", &subscriber->token_file}};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (g_str_has_prefix(word, texts[i].prefix) && word[strlen(texts[i].prefix)]) {
            g_free(*texts[i].member);
            *texts[i].member = g_strdup(word + strlen(texts[i].prefix));
            return true;
        }
    }
    if (!g_str_has_prefix(word, "version="))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "\"%s\" is not name=, nouns=, id=, version= or token-file= with a value",
                         word);
    subscriber->version = dais_version_find(word + strlen("version="));
    return subscriber->version < DAIS_N_VERSIONS ||
           dais_fail(error, DAIS_ERROR_INVALID, "%s is not V0401, V05, V0600 or V0700", word);
}

static bool check_nouns(DaisSubscriber *subscriber, GError **error)
{
    g_auto(GStrv) names = g_strsplit(subscriber->nouns, ",", -1);
    g_strdelimit(subscriber->nouns, ",", ' ');
    for (char **name = names; *name; name++) {
        const DaisNoun *noun = dais_noun_find(*name);
        if (!noun || !dais_version_in(subscriber->version, noun->versions))
            return dais_fail(error, DAIS_ERROR_INVALID, "\"%s\" is not a noun of B2MML %s", *name,
                             dais_version_name(subscriber->version));
    }
    return true;
}

DaisSubscriber *dais_subscriber_parse(const char *text, GError **error)
{
    g_auto(GStrv) words = NULL;
    if (!g_utf8_validate(text, -1, NULL) || !g_shell_parse_argv(text, NULL, &words, NULL) ||
        !(g_str_has_prefix(words[0], "http://") || g_str_has_prefix(words[0], "https://")) ||
        !g_uri_is_valid(words[0], G_URI_FLAGS_NONE, NULL)) {
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "a subscriber is an http:// or https:// URL, then KEY=VALUE words");
        return NULL;
    }
    char id[DAIS_ID_TEXT_SIZE];
    g_autoptr(DaisSubscriber) subscriber = g_new(DaisSubscriber, 1);
    *subscriber = (DaisSubscriber){
        g_strdup(words[0]), .pattern = g_strdup("*"), .version = DAIS_V0600,
        .shelf =
            g_strconcat("isa95-outbox-", dais_id_format(dais_id_of("url", words[0]), id), NULL)};
    for (char **word = words + 1; *word; word++)
        if (!read_option(subscriber, *word, error))
            return NULL;
    return dais_wildcard_check(subscriber->pattern, error) &&
                   (!subscriber->nouns || check_nouns(subscriber, error))
               ? g_steal_pointer(&subscriber)
               : NULL;
}

bool dais_outbox_configure(DaisModel *model, const char *sender, char **subscribers, GError **error)
{
    g_autoptr(json_t) settings = json_pack("{sss[]}", "sender", sender, "subscribers");
    for (char **text = subscribers; text && *text; text++)
        json_array_append_new(json_object_get(settings, "subscribers"), json_string(*text));
    g_autofree char *document = dais_document_text(settings);
    g_autoptr(DaisChange) change = dais_change_new();
    if (subscribers)
        dais_change_put_record(change, SHELF, RECORD, document);
    else
        dais_change_remove(change, dais_record_id(SHELF, RECORD));
    return dais_model_commit(model, change, error);
}

DaisOutbox *dais_outbox_new(const DaisModel *model)
{
    const DaisNode record = dais_model_find(model, dais_record_id(SHELF, RECORD));
    g_autoptr(json_t) settings =
        record ? dais_document_parse(dais_node_document(model, record)) : NULL;
    DaisOutbox *outbox = g_new(DaisOutbox, 1);
    *outbox = (DaisOutbox){model, g_strdup(dais_member_text(settings, "sender")),
                           g_array_new(false, false, sizeof(Queue))};
    const json_t *texts = json_object_get(settings, "subscribers");
    for (size_t i = 0; i < json_array_size(texts); i++) {
        DaisSubscriber *subscriber =
            dais_subscriber_parse(json_string_value(json_array_get(texts, i)), NULL);
        if (!subscriber)
            continue;
        const Queue queue = {subscriber, g_ptr_array_new_with_free_func(g_free),
                             g_string_new(NULL)};
        g_array_append_val(outbox->queues, queue);
    }
    return outbox;
}

void dais_outbox_free(DaisOutbox *outbox)
{
    for (guint i = 0; i < outbox->queues->len; i++) {
        const Queue *queue = &g_array_index(outbox->queues, Queue, i);
        dais_subscriber_free(queue->subscriber);
        g_ptr_array_unref(queue->documents);
        g_string_free(queue->open, true);
    }
    g_array_unref(outbox->queues);
    g_free(outbox->sender);
    g_free(outbox);
}

static void close_message(Queue *queue)
{
    if (queue->open->len == 0)
        return;
    dais_message_close(queue->open, "Sync", queue->carrier);
    g_ptr_array_add(queue->documents, dais_xml_to_document(queue->open->str));
    g_string_truncate(queue->open, 0);
}

static void open_message(Queue *queue, const char *sender)
{
    static const char *const codes[] = {[DAIS_ACTION_ADD] = "Add",
                                        [DAIS_ACTION_CHANGE] = "Change",
                                        [DAIS_ACTION_REMOVE] = "Delete"};
    dais_message_open(queue->open, queue->subscriber->version, "Sync", queue->carrier, sender);
    if (queue->action == DAIS_ACTION_PUT)
        g_string_append(queue->open, "<Sync/>");
    else
        g_string_append_printf(
            queue->open,
            "<Sync><ActionCriteria><ActionExpression actionCode=\"%s\"/></ActionCriteria></Sync>",
            codes[queue->action]);
}

static bool wants(const DaisSubscriber *subscriber, const DaisNoun *noun, const char *id,
                  const char *origin)
{
    return dais_version_in(subscriber->version, noun->versions) &&
           (!subscriber->nouns || dais_words_have(subscriber->nouns, noun->name)) &&
           (!origin || g_strcmp0(origin, subscriber->name) != 0) &&
           dais_wildcard_match(subscriber->pattern, id);
}

/* A DELETE whose elements the version lacks would read as one of the object around them. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth of a tree is limited. */
static bool keep_sayable(DaisElement *element, void *form)
{
    const DaisSlot *slot = dais_form_slot(form, element->name);
    if (!slot || dais_element_count(element) < 2)
        return slot != NULL;
    const bool lost = dais_element_filter(element, keep_sayable, (void *)slot->form);
    return !lost || (dais_element_id(element) ? dais_element_count(element) > 1
                                              : dais_element_names_contents(element));
}

void dais_outbox_tell(DaisOutbox *outbox, DaisAction action, const DaisElement *object,
                      const char *origin)
{
    const DaisNoun *noun = dais_noun_find(object->name);
    for (guint i = 0; i < outbox->queues->len; i++) {
        Queue *queue = &g_array_index(outbox->queues, Queue, i);
        const DaisVersion version = queue->subscriber->version;
        if (!wants(queue->subscriber, noun, dais_element_id(object), origin))
            continue;
        g_autoptr(DaisElement) part =
            action == DAIS_ACTION_REMOVE ? dais_element_copy(object) : NULL;
        if (part && !keep_sayable(part, (void *)dais_form_of_data(version)))
            continue;
        const char *carrier = dais_noun_carrier(noun, version);
        if (carrier != queue->carrier || action != queue->action ||
            queue->open->len >= FULL_MESSAGE)
            close_message(queue);
        queue->carrier = carrier;
        queue->action = action;
        if (queue->open->len == 0)
            open_message(queue, outbox->sender);
        dais_message_append(queue->open, version, part ? part : object,
                            DAIS_WRITE_ESCAPE | (part ? 0 : DAIS_WRITE_FILL));
    }
}

char *dais_record_name_in_order(const DaisModel *model, unsigned number)
{
    return g_strdup_printf("%016" G_GINT64_MODIFIER "x-%08x", (guint64)model->sequence, number);
}

bool dais_outbox_save(DaisOutbox *outbox, DaisChange *change, GError **error)
{
    for (guint i = 0; i < outbox->queues->len; i++) {
        Queue *queue = &g_array_index(outbox->queues, Queue, i);
        const char *shelf = queue->subscriber->shelf;
        close_message(queue);
        if (queue->documents->len > 0 &&
            dais_shelf_records(outbox->model, shelf).count >= DAIS_MAX_OUTBOX)
            return dais_fail(error, DAIS_ERROR_SYSTEM,
                             "%d messages wait for a subscriber; it must take some first",
                             DAIS_MAX_OUTBOX);
        for (guint n = 0; n < queue->documents->len; n++) {
            g_autofree char *name = dais_record_name_in_order(outbox->model, n);
            dais_change_put_record(change, shelf, name, queue->documents->pdata[n]);
        }
    }
    return true;
}
