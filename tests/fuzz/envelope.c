/* An upstream server's answer, read an element at a time, against Jansson on the whole. */
#include "bridge/envelope.h"
#include "fuzz.h"

#include <string.h>

static bool collect(json_t *element, void *elements, GError **error)
{
    return json_array_append(elements, element) == 0;
}

FUZZ(envelope)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) elements = json_array();
    g_autofree char *bytes = memcpy(g_malloc(MAX(size, 1)), text, size); /* With no NUL after it. */
    g_autoptr(json_t) rest = dais_envelope_read(bytes, size, collect, elements, &error);
    g_assert_true(!rest != !error);
    const char *detail = NULL;
    dais_envelope_failure(rest, &detail);
    g_assert_nonnull(detail);

    /* Jansson has rules of its own for NUL, and counts depth from the very top. */
    if (strlen(text) < size || strstr(text, "\\u0000") || size > JSON_PARSER_MAX_DEPTH)
        return;
    text += g_str_has_prefix(text, "\ufeff") ? 3 : 0;
    g_autoptr(json_t) any = json_loads(text, JSON_DECODE_INT_AS_REAL, NULL);
    g_assert_true(!any == !rest);
    g_autoptr(json_t) whole = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    if (json_is_array(whole))
        whole = json_pack("{so}", "result", whole);
    json_t *one = json_object_get(whole, "result"), *many = json_object_get(whole, "results");
    if (!whole || (one && many))
        return;
    json_t *list = one ? one : many;
    g_assert_true(json_is_array(list) ? json_equal(list, elements) : !json_array_size(elements));
    json_array_clear(list);
    g_assert_true(json_equal(whole, rest));
}
