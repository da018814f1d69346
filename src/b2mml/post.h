/* Sending a message over HTTP, with libcurl. Redirections are not followed. */
#pragma once

#include "base/error.h"

#include <stdatomic.h>

#define DAIS_POST_SECONDS 120             /* For the whole exchange. */
#define DAIS_MAX_ANSWER ((size_t)1 << 30) /* Bytes. */

typedef struct DaisPoster DaisPoster;

/* Borrows both. Setting `stop`, which may be NULL, ends a call within about a second. */
DaisPoster *dais_poster_new(const char *url, const atomic_bool *stop);
void dais_poster_free(DaisPoster *poster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisPoster, dais_poster_free)

typedef struct {
    long status;
    const GString *body;
    const char *type; /* Never NULL. */
} DaisAnswer;

/* `token` may be NULL. The answer lasts until the next call. False if there was none. */
bool dais_post(DaisPoster *poster, const char *token, const char *xml, size_t length,
               DaisAnswer *answer, GError **error);
