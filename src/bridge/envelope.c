#include "bridge/envelope.h"

#include <string.h>

typedef struct {
    const char *start, *at, *end;
} Cursor;

static bool skip(Cursor *cursor, char mark)
{
    while (cursor->at < cursor->end && *cursor->at && strchr(" \t\r\n", *cursor->at))
        cursor->at++;
    const bool found = cursor->at < cursor->end && *cursor->at == mark;
    cursor->at += found;
    return found;
}

static bool expect(Cursor *cursor, char mark, GError **error)
{
    return skip(cursor, mark) || dais_fail(error, DAIS_ERROR_INVALID,
                                           "the answer is not JSON: '%c' is missing at byte %td",
                                           mark, cursor->at - cursor->start);
}

/* Jansson reads each value; only the commas and brackets between them are read here. */
static json_t *read_value(Cursor *cursor, GError **error)
{
    const size_t flags = JSON_DECODE_ANY | JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL;
    const size_t left = (size_t)(cursor->end - cursor->at), room = MIN(left, DAIS_MAX_ELEMENT);
    json_error_t problem;
    json_t *value = json_loadb(cursor->at, room, flags, &problem);
    if (!value && json_error_code(&problem) == json_error_numeric_overflow)
        value = json_loadb(cursor->at, room, flags | JSON_DECODE_INT_AS_REAL, &problem);
    if (value)
        cursor->at += problem.position;
    else if (room < left && (size_t)problem.position >= room)
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_LIMIT,
                    "an element of the answer is longer than %zu MiB", room >> 20);
    else
        g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                    "the answer is not JSON: %s, at byte %td", problem.text,
                    cursor->at - cursor->start + problem.position);
    return value;
}

/* After its bracket. */
static bool read_list(Cursor *cursor, DaisElementHandler visit, void *data, GError **error)
{
    if (skip(cursor, ']'))
        return true;
    do {
        g_autoptr(json_t) element = read_value(cursor, error);
        if (!element || (visit && !visit(element, data, error)))
            return false;
    } while (skip(cursor, ','));
    return expect(cursor, ']', error);
}

static bool read_members(Cursor *cursor, json_t *members, DaisElementHandler visit, void *data,
                         GError **error)
{
    size_t kept = 0;
    if (skip(cursor, '}'))
        return true;
    do {
        const char *start = cursor->at;
        g_autoptr(json_t) key = read_value(cursor, error);
        if (!key || !expect(cursor, ':', error))
            return false;
        const char *name = json_string_value(key);
        if (!name)
            return dais_fail(error, DAIS_ERROR_INVALID,
                             "the answer is not JSON: a name is no string");
        const bool is_list =
            (!strcmp(name, "result") || !strcmp(name, "results")) && skip(cursor, '[');
        if (is_list && !read_list(cursor, visit, data, error))
            return false;
        json_t *member = is_list ? json_array() : read_value(cursor, error);
        if (!member)
            return false;
        json_object_set_new(members, name, member);
        kept += is_list ? 0 : (size_t)(cursor->at - start);
        if (kept > DAIS_MAX_ELEMENT)
            return dais_fail(error, DAIS_ERROR_LIMIT,
                             "the answer's envelope is longer than %zu MiB",
                             DAIS_MAX_ELEMENT >> 20);
    } while (skip(cursor, ','));
    return expect(cursor, '}', error);
}

json_t *dais_envelope_read(const char *text, size_t length, DaisElementHandler visit, void *data,
                           GError **error)
{
    Cursor cursor = {text, text, text + length};
    g_autoptr(json_t) members = json_object();
    if (length >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0)
        cursor.at += 3;
    const bool bare = skip(&cursor, '[');
    if (bare ? !read_list(&cursor, visit, data, error)
             : !expect(&cursor, '{', error) || !read_members(&cursor, members, visit, data, error))
        return NULL;
    if (bare)
        json_object_set_new(members, "result", json_array());
    if (!skip(&cursor, ',') && cursor.at == cursor.end)
        return g_steal_pointer(&members);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID,
                "the answer is not JSON: more follows its end");
    return NULL;
}

long dais_envelope_failure(const json_t *envelope, const char **detail)
{
    static const char *const forms[][3] = {{"responseDetail", "status", "detail"},
                                           {"problemDetail", "status", "detail"},
                                           {"error", "code", "message"}};
    *detail = "no reason was given";
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        const json_t *failure = json_object_get(envelope, forms[i][0]);
        if (dais_member_text(failure, forms[i][2]))
            *detail = dais_member_text(failure, forms[i][2]);
        if (json_is_object(failure))
            return (long)json_integer_value(json_object_get(failure, forms[i][1]));
    }
    return 0;
}
