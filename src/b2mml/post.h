/* Sending a B2MML message over HTTP. */
#pragma once

#include "base/fetch.h"

#define DAIS_POST_SECONDS 120 /* For the whole exchange. */

/* `token` may be NULL. */
static inline bool dais_post(DaisFetcher *fetcher, const char *url, const char *token,
                             const char *xml, size_t length, DaisAnswer *answer, GError **error)
{
    const DaisFetch fetch = {"POST",
                             url,
                             "application/xml",
                             xml,
                             length,
                             .token = token,
                             .patience = DAIS_POST_SECONDS * DAIS_SECOND};
    return dais_fetch(fetcher, &fetch, answer, error);
}
