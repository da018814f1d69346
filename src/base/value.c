#include "base/value.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

const char *dais_type_name(DaisType type)
{
    static const char *const names[] = {"any",     "resource", "uri",      "string",
                                        "boolean", "int",      "unsigned", "double",
                                        "complex", "time",     "uint64",   "int64"};
    return (size_t)type < G_N_ELEMENTS(names) ? names[type] : "unknown";
}

DaisValue dais_value_boxed(DaisType type, const void *bytes, size_t size)
{
    if (size == 0)
        return dais_value_zero(type);
    DaisBox *box = g_malloc(sizeof *box + size + 1);
    atomic_init(&box->references, 1);
    memcpy(box->bytes, bytes, size);
    box->bytes[size] = '\0';
    return (DaisValue){type, {.box = box}};
}

DaisValue dais_value_string(const char *text)
{
    return dais_value_boxed(DAIS_TYPE_STRING, text, strlen(text));
}

DaisValue dais_value_resource(DaisId id)
{
    return dais_value_boxed(DAIS_TYPE_RESOURCE, &id, sizeof id);
}

DaisId dais_value_id(DaisValue value)
{
    DaisId id = {0};
    if (value.as.box)
        memcpy(&id, value.as.box->bytes, sizeof id);
    return id;
}

DaisComplex dais_value_complex(DaisValue value)
{
    DaisComplex number = {0};
    if (value.as.box)
        memcpy(&number, value.as.box->bytes, sizeof number);
    return number;
}

bool dais_value_equal(DaisValue a, DaisValue b)
{
    if (a.type != b.type)
        return false;
    if (a.as.bits == b.as.bits || !dais_type_is_boxed(a.type))
        return a.as.bits == b.as.bits;
    if (dais_type_is_text(a.type))
        return strcmp(dais_value_text(a), dais_value_text(b)) == 0;
    return dais_id_equal(dais_value_id(a), dais_value_id(b)); /* Any sixteen bytes. */
}

/* Plant values are mostly short decimals. If some integer below 10^15 over a
 * power of ten gives `real`, the division is exactly rounded, so those digits
 * read back as `real`; and trying the powers in order finds the fewest. */
static bool format_short_decimal(double real, char *text)
{
    const double magnitude = fabs(real);
    if (magnitude < 1e-4 && magnitude != 0)
        return false;
    double scale = 1;
    for (int decimals = 0; magnitude * scale < 1e15; decimals++, scale *= 10) {
        uint64_t digits = (uint64_t)(magnitude * scale + 0.5);
        if ((double)digits / scale != magnitude)
            continue;
        char reversed[DAIS_DOUBLE_TEXT_SIZE];
        int count = 0;
        for (int place = 0; digits > 0 || place <= decimals; place++, digits /= 10) {
            if (place == decimals && place > 0)
                reversed[count++] = '.';
            reversed[count++] = (char)('0' + digits % 10);
        }
        if (signbit(real))
            *text++ = '-';
        while (count > 0)
            *text++ = reversed[--count];
        *text = '\0';
        return true;
    }
    return false;
}

char *dais_double_format(double real, char text[DAIS_DOUBLE_TEXT_SIZE])
{
    if (!isfinite(real)) {
        const char *infinity = real < 0 ? "-Infinity" : "Infinity";
        g_strlcpy(text, isnan(real) ? "NaN" : infinity, DAIS_DOUBLE_TEXT_SIZE);
        return text;
    }
    if (format_short_decimal(real, text))
        return text;
    /* Fifteen digits always survive, so fewer are found by dropping zeros; but
     * subnormal numbers hold less. */
    for (int digits = isnormal(real) ? 15 : 1; digits <= 17; digits++) {
        char format[8];
        g_snprintf(format, sizeof format, "%%.%dg", digits);
        g_ascii_formatd(text, DAIS_DOUBLE_TEXT_SIZE, format, real);
        if (g_ascii_strtod(text, NULL) == real)
            break;
    }
    return text;
}

void dais_value_format(DaisValue value, GString *out)
{
    char text[DAIS_TIME_TEXT_SIZE];
    switch (value.type) {
    case DAIS_TYPE_RESOURCE:
        g_string_append(out, dais_id_format(dais_value_id(value), text));
        break;
    case DAIS_TYPE_URI:
    case DAIS_TYPE_STRING:
        g_string_append(out, dais_value_text(value));
        break;
    case DAIS_TYPE_BOOLEAN:
        g_string_append(out, value.as.bits ? "true" : "false");
        break;
    case DAIS_TYPE_INT:
    case DAIS_TYPE_INT64:
        g_string_append_printf(out, "%" PRId64, value.as.integer);
        break;
    case DAIS_TYPE_UNSIGNED:
    case DAIS_TYPE_UINT64:
        g_string_append_printf(out, "%" PRIu64, value.as.bits);
        break;
    case DAIS_TYPE_DOUBLE:
        g_string_append(out, dais_double_format(value.as.real, text));
        break;
    case DAIS_TYPE_COMPLEX:
        g_string_append(out, dais_double_format(dais_value_complex(value).real, text));
        dais_double_format(dais_value_complex(value).imaginary, text);
        g_string_append_printf(out, "%s%si", text[0] == '-' ? "" : "+", text);
        break;
    case DAIS_TYPE_TIME:
        g_string_append(out, dais_time_format(value.as.bits, text));
        break;
    case DAIS_TYPE_NONE:
        break;
    }
}

bool dais_sample_equal(const DaisSample *a, const DaisSample *b)
{
    return a->time == b->time && a->quality == b->quality && a->user_quality == b->user_quality &&
           dais_value_equal(a->value, b->value);
}

static void clear_sample(gpointer sample)
{
    dais_value_clear(&((DaisSample *)sample)->value);
}

GArray *dais_samples_new(void)
{
    GArray *samples = g_array_new(false, false, sizeof(DaisSample));
    g_array_set_clear_func(samples, clear_sample);
    return samples;
}

static gint compare_times(gconstpointer a, gconstpointer b)
{
    const DaisTime first = ((const DaisSample *)a)->time, second = ((const DaisSample *)b)->time;
    return (first > second) - (first < second);
}

guint dais_samples_sort(GArray *samples)
{
    g_array_sort(samples, compare_times); /* Stable. */
    DaisSample *all = (DaisSample *)samples->data;
    guint kept = 0;
    for (guint i = 0; i < samples->len; i++) {
        DaisSample sample = all[i];
        all[i].value = dais_value_zero(DAIS_TYPE_NONE);
        if (kept > 0 && all[kept - 1].time == sample.time)
            clear_sample(&all[--kept]);
        all[kept++] = sample;
    }
    const guint dropped = samples->len - kept;
    g_array_set_size(samples, kept);
    return dropped;
}

DaisValue dais_string_cache_get(DaisStringCache *cache, const char *text)
{
    DaisValue *slot = &cache->recent[g_str_hash(text) % G_N_ELEMENTS(cache->recent)];
    if (slot->type != DAIS_TYPE_STRING || strcmp(dais_value_text(*slot), text) != 0) {
        dais_value_clear(slot);
        *slot = dais_value_string(text);
    }
    return dais_value_copy(*slot);
}

void dais_string_cache_free(DaisStringCache *cache)
{
    for (size_t i = 0; i < G_N_ELEMENTS(cache->recent); i++)
        dais_value_clear(&cache->recent[i]);
    g_free(cache);
}

DaisType dais_type_named(const char *name)
{
    DaisType type = DAIS_TYPE_INT64;
    while (type && strcmp(name, dais_type_name(type)) != 0)
        type--;
    return type;
}
