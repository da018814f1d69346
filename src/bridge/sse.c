#include "bridge/sse.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* Fields other than `data` say nothing that i3X uses. */
static bool end_line(DaisEventReader *reader, GError **error)
{
    const char *line = reader->line->str, *end = line + reader->line->len;
    bool ok = true;
    line += g_str_has_prefix(line, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
    if (line == end) {
        if (reader->text->len > 1)
            ok = reader->event(reader->data, reader->text->str, reader->text->len - 1, error);
        g_string_truncate(reader->text, 0);
    } else if (*line == ':') {
        reader->comment(reader->data, line + 1);
    } else if (g_str_has_prefix(line, "data:")) {
        line += strlen("data:");
        line += *line == ' ';
        g_string_append_c(g_string_append_len(reader->text, line, end - line), '\n');
    }
    g_string_truncate(reader->line, 0);
    return ok;
}

bool dais_events_feed(DaisEventReader *reader, const char *bytes, size_t size, GError **error)
{
    if (!reader->line) {
        reader->line = g_string_new(NULL);
        reader->text = g_string_new(NULL);
    }
    for (const char *end = bytes + size; bytes < end;) {
        bytes += reader->after_return && *bytes == '\n';
        const char *stop = bytes;
        while (stop < end && *stop != '\n' && *stop != '\r')
            stop++;
        reader->after_return = stop < end && *stop == '\r';
        if (reader->line->len + reader->text->len + (size_t)(stop - bytes) > DAIS_MAX_EVENT)
            return dais_fail(error, DAIS_ERROR_LIMIT, "an event is longer than %zu MiB",
                             DAIS_MAX_EVENT >> 20);
        g_string_append_len(reader->line, bytes, stop - bytes);
        if (stop == end)
            break;
        if (!end_line(reader, error))
            return false;
        bytes = stop + 1;
    }
    return true;
}

void dais_event_reader_clear(DaisEventReader *reader)
{
    if (!reader->line)
        return;
    g_string_free(g_steal_pointer(&reader->line), true);
    g_string_free(g_steal_pointer(&reader->text), true);
}
