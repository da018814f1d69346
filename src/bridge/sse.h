/* Reading server-sent events, from bytes that come in any pieces. */
#pragma once

#include "base/error.h"

#define DAIS_MAX_EVENT ((size_t)64 << 20) /* Bytes. */

/* Starts as zeros but for the first three. Texts last until the function returns. */
typedef struct {
    bool (*event)(void *data, const char *text, size_t length, GError **error);
    void (*comment)(void *data, const char *text);
    void *data;

    GString *line, *text;
    bool after_return; /* A line feed now would be the rest of a CR LF. */
} DaisEventReader;

bool dais_events_feed(DaisEventReader *reader, const char *bytes, size_t size, GError **error);
void dais_event_reader_clear(DaisEventReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisEventReader, dais_event_reader_clear)
