/* Delivers the outbox. Each subscriber has a thread, which sends its oldest message until
 * that is taken or refused for good, and only then forgets it. */
#pragma once

#include "model/model.h"

typedef struct DaisPublisher DaisPublisher;

/* `subscribers` are as dais_subscriber_parse reads them, and may be NULL. */
DaisPublisher *dais_publisher_new(DaisModel *model, char **subscribers, GError **error);
void dais_publisher_free(DaisPublisher *publisher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPublisher, dais_publisher_free)

/* The messages that wait, for all subscribers. Call with no lock. */
unsigned dais_publisher_backlog(const DaisPublisher *publisher);
