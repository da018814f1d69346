/* Reading the members of a request's body. */
#include "console/internal.h"
#include "registry/named.h"

#include <inttypes.h>

#define USUAL_ROWS 100

/* NULL if it is absent or null. */
static const json_t *member_of(const json_t *body, const char *name)
{
    const json_t *member = json_object_get(body, name);
    return json_is_null(member) ? NULL : member;
}

bool dais_input_text(const json_t *body, const char *name, bool required, const char **text,
                     GError **error)
{
    const json_t *member = member_of(body, name);
    if (!member)
        return !required || dais_refuse(error, 400, "%s is required", name);
    *text = json_string_value(member);
    return *text || dais_refuse(error, 400, "%s must be a string", name);
}

bool dais_input_count(const json_t *body, const char *name, unsigned least, unsigned most,
                      unsigned *count, GError **error)
{
    const json_t *member = member_of(body, name);
    const json_int_t number = json_integer_value(member);
    if (member && (!json_is_integer(member) || number < least || number > most))
        return dais_refuse(error, 400, "%s must be a whole number from %u to %u", name, least,
                           most);
    *count = member ? (unsigned)number : *count;
    return true;
}

bool dais_input_id(const json_t *body, const char *name, bool required, DaisId *id, GError **error)
{
    const char *text = NULL;
    return dais_input_text(body, name, required, &text, error) &&
           (!text || dais_id_parse(text, id) ||
            dais_refuse(error, 400, "%s must be a ResourceID, written as a UUID", name));
}

bool dais_input_time(const json_t *body, const char *name, DaisTime *time, GError **error)
{
    const char *text = NULL;
    return dais_input_text(body, name, false, &text, error) &&
           (!text || dais_time_parse(text, time) ||
            dais_refuse(error, 400, "%s must be a time such as 2026-03-02T08:00:00Z", name));
}

const json_t *dais_input_list(const json_t *body, const char *name, GError **error)
{
    const json_t *list = member_of(body, name);
    if (json_is_array(list) && json_array_size(list) <= MOST_ROWS)
        return list;
    g_set_error(error, DAIS_HTTP_ERROR, 400, "%s must be an array of at most %d entries", name,
                MOST_ROWS);
    return NULL;
}

GArray *dais_input_ids(const json_t *body, GError **error)
{
    const json_t *list = dais_input_list(body, "ids", error);
    g_autoptr(GArray) ids = g_array_new(false, false, sizeof(DaisId));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *text = json_string_value(json_array_get(list, i));
        DaisId id;
        if (!text || !dais_id_parse(text, &id)) {
            g_set_error(error, DAIS_HTTP_ERROR, 400,
                        "ids[%zu] must be a ResourceID, written as a UUID", i);
            return NULL;
        }
        g_array_append_val(ids, id);
    }
    return list ? g_steal_pointer(&ids) : NULL;
}

bool dais_input_view(const DaisRequest *request, DaisView *view, GError **error)
{
    const DaisConsoleConfig *config = dais_console_config(request);
    const char *name = "default";
    return dais_input_text(request->json, "view", false, &name, error) &&
           dais_view_open(config->model, config->views, name, view, error);
}

bool dais_input_page(const json_t *body, DaisPage *page, GError **error)
{
    *page = (DaisPage){0, USUAL_ROWS};
    return dais_input_count(body, "offset", 0, G_MAXINT, &page->offset, error) &&
           dais_input_count(body, "limit", 0, MOST_ROWS, &page->limit, error);
}

bool dais_input_cookie(const json_t *body, const char *name, bool required, DaisCookie *cookie,
                       GError **error)
{
    const char *text = NULL;
    if (!dais_input_text(body, name, required, &text, error))
        return false;
    g_auto(GStrv) parts = text ? g_strsplit(text, "-", 2) : NULL;
    return !text ||
           (g_strv_length(parts) == 2 &&
            g_ascii_string_to_unsigned(parts[0], 10, 0, UINT64_MAX, &cookie->time, NULL) &&
            g_ascii_string_to_unsigned(parts[1], 10, 0, UINT64_MAX, &cookie->serial, NULL)) ||
           dais_refuse(error, 400, "%s must be as an earlier answer gave it", name);
}

void dais_write_cookie(GString *out, const char *key, DaisCookie cookie)
{
    dais_json_open(out, key, '"');
    g_string_append_printf(out, "%" PRIu64 "-%" PRIu64 "\"", cookie.time, cookie.serial);
}
