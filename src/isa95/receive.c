#include "isa95/receive.h"

#include "isa95/outbox.h"
#include "model/commit.h"

#define SEEN "isa95-seen"

/* The record is found by its id, and its name puts it after those of earlier messages. */
static void remember(const DaisModel *model, DaisChange *change, DaisId id, bool modified)
{
    const DaisNodes seen = dais_shelf_records(model, SEEN);
    if (seen.count >= DAIS_MAX_SEEN)
        dais_change_remove(change, dais_node_id(model, seen.at[0]));
    const DaisId shelf = dais_shelf_id(SEEN), type = dais_builtin_id(DAIS_BUILTIN_FOLDER);
    g_autofree char *name = dais_record_name_in_order(model, 0);
    dais_change_put(change,
                    &(DaisNodeSpec){shelf, DAIS_NULL_ID, type, DAIS_KIND_RECORD, .name = SEEN});
    dais_change_put(change, &(DaisNodeSpec){id, shelf, type, DAIS_KIND_RECORD, .name = name,
                                            .document = modified ? "\"Modified\"" : NULL});
}

bool dais_isa95_receive(DaisModel *model, DaisMessage *message, DaisElement *found, bool *modified,
                        GError **error)
{
    if (message->action == DAIS_ACTION_GET) {
        DAIS_WALK(model);
        g_autoptr(DaisTransaction) transaction = dais_transaction_new(model);
        return dais_transaction_get(transaction, message, found, error);
    }
    const DaisId id =
        message->bodid
            ? dais_id_within(dais_id_of("isa95-sender", message->sender ? message->sender : ""),
                             "isa95-message", message->bodid)
            : dais_id_random();
    dais_message_assign_ids(message, id);

    DAIS_EDIT(model);
    const DaisNode seen = dais_model_find(model, id);
    if (seen) {
        *modified = dais_node_document(model, seen) != NULL;
        return true;
    }
    g_autoptr(DaisTransaction) transaction = dais_transaction_new(model);
    g_autoptr(DaisChange) change = dais_change_new();
    if (!dais_transaction_apply(transaction, message, modified, error) ||
        !dais_transaction_save(transaction, change, error))
        return false;
    if (message->bodid)
        remember(model, change, id, *modified);
    return dais_model_commit(model, change, error);
}
