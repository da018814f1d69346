/* Values and samples.
 *
 * A value is a type and eight bytes. What does not fit in those (text, ids,
 * complex numbers) is in a shared, unchanging box, so a copy never allocates.
 * All zeros is the zero of every type. Who holds a value clears it. */
#pragma once

#include "base/clock.h"
#include "base/error.h"
#include "base/id.h"
#include "base/quality.h"

#include <stdatomic.h>

/* Numbered as DAF's SimpleValueType is, and stored so. */
typedef enum {
    DAIS_TYPE_NONE = 0,
    DAIS_TYPE_RESOURCE = 1,
    DAIS_TYPE_URI = 2,
    DAIS_TYPE_STRING = 3,
    DAIS_TYPE_BOOLEAN = 4,
    DAIS_TYPE_INT = 5,
    DAIS_TYPE_UNSIGNED = 6,
    DAIS_TYPE_DOUBLE = 7,
    DAIS_TYPE_COMPLEX = 8,
    DAIS_TYPE_TIME = 9,
    DAIS_TYPE_UINT64 = 10,
    DAIS_TYPE_INT64 = 11, /* DAIS lacks it: see dais_value_narrow. */
} DaisType;

/* The longest text that a value may hold, in bytes. */
#define DAIS_MAX_TEXT ((size_t)1024 * 1024)

typedef struct {
    atomic_uint references;
    char bytes[];
} DaisBox;

typedef union {
    uint64_t bits;   /* BOOLEAN (0 or 1), UNSIGNED, UINT64, TIME */
    int64_t integer; /* INT, INT64 */
    double real;
    DaisBox *box;
} DaisPayload;

typedef struct {
    DaisType type;
    DaisPayload as;
} DaisValue;

typedef struct {
    double real, imaginary;
} DaisComplex;

typedef struct {
    DaisValue value;
    DaisTime time;
    uint32_t quality, user_quality;
} DaisSample;

const char *dais_type_name(DaisType type);
/* The reverse; DAIS_TYPE_NONE for any other name. */
DaisType dais_type_named(const char *name);

static inline bool dais_type_is_boxed(DaisType type)
{
    const unsigned boxed = 1U << DAIS_TYPE_RESOURCE | 1U << DAIS_TYPE_URI | 1U << DAIS_TYPE_STRING |
                           1U << DAIS_TYPE_COMPLEX;
    return (boxed >> type & 1) != 0;
}

static inline bool dais_type_is_text(DaisType type)
{
    return type == DAIS_TYPE_STRING || type == DAIS_TYPE_URI;
}

static inline bool dais_type_is_number(DaisType type)
{
    return (type >= DAIS_TYPE_INT && type <= DAIS_TYPE_DOUBLE) || type >= DAIS_TYPE_UINT64;
}

/* The type that DAIS clients are told an item has. */
static inline DaisType dais_type_canonical(DaisType type)
{
    return type == DAIS_TYPE_INT64 ? DAIS_TYPE_INT : type;
}

static inline DaisValue dais_value_zero(DaisType type)
{
    return (DaisValue){type, {0}};
}

static inline DaisValue dais_value_double(double real)
{
    return (DaisValue){DAIS_TYPE_DOUBLE, {.real = real}};
}

static inline DaisValue dais_value_boolean(bool truth)
{
    return (DaisValue){DAIS_TYPE_BOOLEAN, {.bits = truth}};
}

static inline DaisValue dais_value_int64(int64_t integer)
{
    return (DaisValue){DAIS_TYPE_INT64, {.integer = integer}};
}

/* Boxes `size` bytes: the text of a string or URI, a DaisId, or a DaisComplex. */
DaisValue dais_value_boxed(DaisType type, const void *bytes, size_t size);
DaisValue dais_value_string(const char *text);
DaisValue dais_value_resource(DaisId id);

static inline DaisValue dais_value_copy(DaisValue value)
{
    if (dais_type_is_boxed(value.type) && value.as.box)
        atomic_fetch_add_explicit(&value.as.box->references, 1, memory_order_relaxed);
    return value;
}

/* Leaves the zero of the same type. */
static inline void dais_value_clear(DaisValue *value)
{
    if (dais_type_is_boxed(value->type) && value->as.box &&
        atomic_fetch_sub(&value->as.box->references, 1) == 1)
        g_free(value->as.box);
    value->as.bits = 0;
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisValue, dais_value_clear)

static inline const char *dais_value_text(DaisValue value)
{
    return value.as.box ? value.as.box->bytes : "";
}

DaisId dais_value_id(DaisValue value);
DaisComplex dais_value_complex(DaisValue value);

/* The nearest double to a value for which dais_type_is_number holds. */
static inline double dais_value_number(DaisValue value)
{
    if (value.type == DAIS_TYPE_DOUBLE)
        return value.as.real;
    return value.type == DAIS_TYPE_UINT64 ? (double)value.as.bits : (double)value.as.integer;
}

/* Same type and same bits, so a NaN equals itself. */
bool dais_value_equal(DaisValue a, DaisValue b);

/* Appends the value as text that dais_value_convert reads back. */
void dais_value_format(DaisValue value, GString *out);

/* The fewest digits that read back as exactly `real`. Returns `text`. */
#define DAIS_DOUBLE_TEXT_SIZE 32
char *dais_double_format(double real, char text[DAIS_DOUBLE_TEXT_SIZE]);

static inline DaisSample dais_sample_good(DaisValue value, DaisTime time)
{
    return (DaisSample){value, time, DAIS_QUALITY_GOOD_PROCESS, 0};
}

static inline DaisSample dais_sample_no_data(DaisType type)
{
    return (DaisSample){dais_value_zero(type), 0, DAIS_QUALITY_NO_DATA, 0};
}

static inline DaisSample dais_sample_copy(DaisSample sample)
{
    dais_value_copy(sample.value);
    return sample;
}

bool dais_sample_equal(const DaisSample *a, const DaisSample *b);

/* An array of DaisSample that clears them. */
GArray *dais_samples_new(void);

/* Sorts by time. Of samples with one time, the last stays. Returns how many went. */
guint dais_samples_sort(GArray *samples);

/* Lets equal strings share a box. It remembers a few thousand recent ones. */
typedef struct {
    DaisValue recent[4096];
} DaisStringCache;

DaisValue dais_string_cache_get(DaisStringCache *cache, const char *text);
void dais_string_cache_free(DaisStringCache *cache);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisStringCache, dais_string_cache_free)
