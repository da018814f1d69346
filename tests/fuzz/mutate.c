/* Nearly every change of bytes breaks XML or JSON, and so tests only the library that reads
 * them. Half of the changes are therefore made to whole elements and values. */
#include <glib.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);

typedef struct {
    size_t start, end;
} Span;

/* The length of the element, or the JSON value, at the start of `text`; or 0. */
static size_t element_length(const char *text)
{
    int depth = 0;
    for (const char *at = text, *end; at && (end = strchr(at, '>')); at = strchr(end, '<')) {
        depth += at[1] == '/' ? -1 : end[-1] != '/';
        if (depth <= 0)
            return depth == 0 ? (size_t)(end + 1 - text) : 0;
    }
    return 0;
}

static size_t value_length(const char *text)
{
    int depth = 0;
    bool quoted = false;
    for (const char *at = text; *at; at++) {
        quoted ^= *at == '"';
        if (!quoted && depth == 0 && strchr(",]}", *at))
            return (size_t)(at - text);
        depth += quoted ? 0 : (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
    }
    return 0;
}

/* What follows one of `marks`, at or after a random place. It is empty if there is nothing. */
static Span pick(const GString *text, const char *marks, unsigned *seed)
{
    const char *mark = strpbrk(text->str + (size_t)rand_r(seed) % text->len, marks);
    while (mark && *mark == '<' && !g_ascii_isalpha(mark[1]))
        mark = strpbrk(mark + 1, marks);
    if (!mark)
        return (Span){0};
    const size_t start = (size_t)(mark - text->str) + (*mark != '<');
    return (Span){start, start + (*mark == '<'   ? element_length(mark)
                                  : *mark == '>' ? strcspn(mark + 1, "<")
                                  : *mark == '"' ? strcspn(mark + 1, "\"")
                                                 : value_length(mark + 1))};
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed)
{
    g_autoptr(GString) text = g_string_new_len((const char *)data, (gssize)size);
    const bool xml = strstr(text->str, "</");
    if ((!xml && !strstr(text->str, "\":")) || rand_r(&seed) % 2)
        return LLVMFuzzerMutate(data, size, room);
    enum {
        REPLACE,
        INSERT,
        REMOVE,
        COPY_TEXT,
        CHANGE_TEXT,
        N_KINDS
    } kind = rand_r(&seed) % N_KINDS;
    const char *marks = kind >= COPY_TEXT ? (xml ? ">\"" : "\"") : (xml ? "<" : ":[,");
    const Span to = pick(text, marks, &seed);
    const Span from = kind == CHANGE_TEXT ? to : pick(text, marks, &seed);
    size_t length = kind == REMOVE ? 0 : from.end - from.start;
    g_autofree char *piece = memcpy(g_malloc(length + 16), text->str + from.start, length);
    if (kind == CHANGE_TEXT)
        length = LLVMFuzzerMutate((uint8_t *)piece, length, length + 16);
    if (kind == INSERT && !xml)
        piece[length++] = ',';
    if (kind != INSERT)
        g_string_erase(text, (gssize)to.start, (gssize)(to.end - to.start));
    g_string_insert_len(text, (gssize)to.start, piece, (gssize)length);
    if (to.end == 0 || text->len > room)
        return LLVMFuzzerMutate(data, size, room);
    memcpy(data, text->str, text->len);
    return text->len;
}
