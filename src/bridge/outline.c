/* Filling an outline. An upstream's names and texts are made fit to be ours, or left out. */
#include "bridge/outline.h"

#include "base/convert.h"
#include "import/reader.h"

#include <string.h>

#define BYTES_PER_OBJECT                                                                           \
    1024 /* What an outline may take, on average, of the most objects allowed. */
#define LEAST_BYTES ((size_t)64 << 20)
#define NODE_BYTES 200
#define ITEM_BYTES 80

DaisOutline *dais_outline_new(DaisLink *link)
{
    DaisOutline *outline = g_new(DaisOutline, 1);
    *outline = (DaisOutline){link, link->mirror, dais_change_new()};
    return outline;
}

void dais_outline_free(DaisOutline *outline)
{
    dais_change_free(outline->change);
    g_clear_pointer(&outline->bindings, g_array_unref);
    g_free(outline->first_skipped);
    g_free(outline);
}

char *dais_mirror_key(const DaisMirror *mirror, const char *id)
{
    return g_strconcat(mirror->upstream.prefix, id, NULL);
}

DaisId dais_mirror_object_id(const DaisMirror *mirror, const char *id)
{
    g_autofree char *key = dais_mirror_key(mirror, id);
    return dais_object_id(key);
}

const char *dais_mirror_upstream_id(const DaisMirror *mirror, DaisNode node)
{
    return dais_node_key(mirror->model, node) + strlen(mirror->upstream.prefix);
}

void dais_outline_skip(DaisOutline *outline, const char *format, ...)
{
    if (outline->skipped++ > 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    outline->first_skipped = g_strdup_vprintf(format, arguments);
    va_end(arguments);
}

static bool is_sound_id(const char *id)
{
    bool sound = id && *id && strlen(id) <= DAIS_MAX_UPSTREAM_ID && !g_str_has_suffix(id, " ");
    for (const char *c = id; sound && *c; c++)
        sound = !g_ascii_iscntrl(*c);
    return sound;
}

/* Leaves whole characters. */
static char *shortened(const char *text, size_t most)
{
    const char *end = NULL;
    g_utf8_validate(text, (gssize)strnlen(text, most), &end);
    return g_strndup(text, (gsize)(end - text));
}

static char *label_from(const char *name)
{
    g_autofree char *whole = dais_plant_name(name ? name : "");
    return shortened(whole, DAIS_MAX_UPSTREAM_ID);
}

DaisNodeChange *dais_outline_put(DaisOutline *outline, DaisNodeSpec spec)
{
    outline->nodes++;
    if (!is_sound_id(spec.key)) {
        dais_outline_skip(outline,
                          "the id \"%.80s\" is empty or too long, or has a control character or a "
                          "space at its end",
                          spec.key ? spec.key : "");
        return NULL;
    }
    g_autofree char *key = dais_mirror_key(outline->mirror, spec.key),
                    *name = label_from(spec.name),
                    *description =
                        spec.description ? shortened(spec.description, DAIS_MAX_TEXT) : NULL;
    if (spec.kind == DAIS_KIND_OBJECT) {
        spec.id = dais_object_id(key);
    } else {
        const bool is_type = spec.kind == DAIS_KIND_TYPE;
        spec.id = is_type ? dais_mirrored_type_id(key) : dais_relationship_id(key);
        spec.type = dais_builtin_id(is_type ? DAIS_BUILTIN_TYPE : DAIS_BUILTIN_RELATIONSHIP);
    }
    if (dais_change_find(outline->change, spec.id))
        return NULL; /* It has been told before. */
    spec.name = *name ? name : spec.key;
    spec.key = key;
    spec.description = description;
    outline->bytes += NODE_BYTES + strlen(key) + strlen(name) +
                      (description ? strlen(description) : 0) +
                      (spec.document ? strlen(spec.document) : 0);
    DaisNodeChange *entry = dais_change_put(outline->change, &spec);
    entry->replace_items = spec.kind == DAIS_KIND_OBJECT;
    return entry;
}

DaisId dais_outline_put_schema(DaisOutline *outline, const char *uri, const char *name)
{
    const char *own = outline->mirror->config.name;
    const bool usable = is_sound_id(uri) && strcmp(uri, DAIS_SCHEMA_URI) != 0;
    g_autofree char *key = usable ? g_strdup(uri) : g_strconcat(DAIS_MIRROR_SCHEMA, own, NULL),
                    *label = label_from(usable ? name : own);
    const DaisId id = dais_schema_id(key);
    if (dais_change_find(outline->change, id))
        return id;
    outline->bytes += NODE_BYTES + 2 * strlen(key) + strlen(label);
    return dais_change_put_schema(outline->change, key, *label ? label : key);
}

void dais_outline_put_live(DaisOutline *outline, DaisNodeChange *object, DaisProperty property,
                           DaisAccess access)
{
    outline->bytes += ITEM_BYTES;
    if (access == DAIS_ACCESS_READ_WRITE && !outline->mirror->config.writes)
        access = DAIS_ACCESS_READ;
    dais_change_put_item(outline->change, object, property, DAIS_ITEM_INITIAL, access,
                         dais_sample_no_data(property.type), NULL);
}

void dais_outline_put_constant(DaisOutline *outline, DaisNodeChange *object, DaisProperty property,
                               DaisSample sample)
{
    const bool converts = !dais_value_convert(&sample.value, property.type, DAIS_CONVERT_NEAREST);
    const size_t length =
        dais_type_is_text(sample.value.type) ? strlen(dais_value_text(sample.value)) : 0;
    outline->bytes += ITEM_BYTES + length;
    if (converts && length <= DAIS_MAX_TEXT) {
        dais_change_put_item(outline->change, object, property, DAIS_ITEM_CONSTANT,
                             DAIS_ACCESS_READ, sample, NULL);
        return;
    }
    dais_value_clear(&sample.value);
    dais_outline_skip(outline, "the %s of %s is not a %s", property.label, object->spec.key,
                      dais_type_name(property.type));
}

bool dais_outline_check(const DaisOutline *outline, GError **error)
{
    const unsigned most = outline->mirror->config.max_objects;
    const size_t most_bytes = MAX(LEAST_BYTES, (size_t)most * BYTES_PER_OBJECT);
    if (outline->link->closed)
        return dais_fail(error, DAIS_ERROR_SYSTEM, "the link was lost");
    if (outline->nodes > most)
        return dais_fail(error, DAIS_ERROR_LIMIT,
                         "its model has more than %u objects and types (max-objects)", most);
    return outline->bytes <= most_bytes ||
           dais_fail(error, DAIS_ERROR_LIMIT,
                     "its model takes more than %zu MiB (1 KiB for each of max-objects)",
                     most_bytes >> 20);
}
