/* Jansson trees, as used for the documents that nodes carry. */
#pragma once

#include <glib.h>
#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* NULL for a node that has no document. */
static inline json_t *dais_document_parse(const char *text)
{
    return text ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
}

/* Compact text, members in their order and doubles in their shortest form. */
void dais_document_write(const json_t *json, GString *out);
char *dais_document_text(const json_t *json);

/* A member that is a string, or NULL. */
static inline const char *dais_member_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}
