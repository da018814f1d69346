/* Server-sent events. However the bytes are cut up, they must give the events that a plain
 * reading of the whole gives. */
#include "bridge/sse.h"
#include "fuzz.h"

#include <string.h>

static bool note_event(void *heard, const char *text, size_t length, GError **error)
{
    g_string_append_printf(heard, "event of %zu: %.*s\n", length, (int)length, text);
    return true;
}

static void note_comment(void *heard, const char *text)
{
    g_string_append_printf(heard, "comment: %s\n", text);
}

static GString *read_in_pieces(const char *text, size_t size, size_t piece)
{
    GString *heard = g_string_new(NULL);
    g_auto(DaisEventReader) reader = {note_event, note_comment, heard};
    for (size_t at = 0; at < size; at += piece) {
        g_autofree char *bytes = g_memdup2(text + at, MIN(piece, size - at));
        g_assert_true(dais_events_feed(&reader, bytes, MIN(piece, size - at), NULL));
    }
    return heard;
}

/* A line that has not ended does not count, and nor does an event with nothing in it. */
static GString *read_plainly(const char *text)
{
    GString *heard = g_string_new(NULL);
    g_autoptr(GString) all = g_string_new(text);
    g_autoptr(GStrvBuilder) data = g_strv_builder_new();
    g_string_replace(all, "\r\n", "\n", 0);
    g_auto(GStrv) lines = g_strsplit_set(all->str, "\r\n", -1);
    for (char **each = lines; each[0] && each[1]; each++) {
        const char *line = *each + (g_str_has_prefix(*each, "\ufeff") ? 3 : 0);
        if (*line == ':')
            note_comment(heard, line + 1);
        if (g_str_has_prefix(line, "data:"))
            g_strv_builder_add(data, line + (line[5] == ' ' ? 6 : 5));
        g_auto(GStrv) parts = *line ? NULL : g_strv_builder_end(data);
        g_autofree char *event = parts ? g_strjoinv("\n", parts) : NULL;
        if (event && *event)
            note_event(heard, event, strlen(event), NULL);
    }
    return heard;
}

FUZZ(sse)
{
    g_autoptr(GString) whole = read_in_pieces(text, size, size);
    for (size_t piece = 1; piece <= 3; piece++) {
        g_autoptr(GString) heard = read_in_pieces(text, size, piece);
        g_assert_cmpstr(heard->str, ==, whole->str);
    }
    g_autoptr(GString) expected = read_plainly(text);
    if (strlen(text) == size)
        g_assert_cmpstr(whole->str, ==, expected->str);
}
