/* Samples as bytes, for the journal and the history. A sample is written as its
 * difference from the one before, so a good double takes 9 to 14 bytes.
 * docs/store.md gives the layout, which is part of the store's format. */
#pragma once

#include "base/value.h"

#include <string.h>

enum {
    DAIS_PACK_TYPE_MASK = 0x0f,
    DAIS_PACK_NEW_TIME = 0x10,
    DAIS_PACK_NEW_QUALITY = 0x20,
};

/* What the last sample had. Each run of samples starts from zeros. */
typedef struct {
    DaisTime time;
    uint32_t quality, user_quality;
} DaisPackState;

/* A sample whose value is still packed. */
typedef struct {
    DaisPackState state;
    DaisType type;
    const uint8_t *bytes;
    size_t size;
} DaisPacked;

/* The most that a sample takes beside its value's bytes, with one more number. */
#define DAIS_PACK_OVERHEAD 48

static inline uint8_t *dais_pack_number(uint8_t *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

/* A difference, with its sign moved to the lowest bit. */
static inline uint8_t *dais_pack_step(uint8_t *out, uint64_t step)
{
    return dais_pack_number(out, step << 1 ^ (0 - (step >> 63)));
}

/* Readers return NULL for bytes that end too soon, and pass NULL on. */
static inline const uint8_t *dais_unpack_number(const uint8_t *in, const uint8_t *end,
                                                uint64_t *number)
{
    *number = 0;
    for (unsigned shift = 0; in && in < end && shift < 64; shift += 7) {
        *number |= (uint64_t)(*in & 0x7f) << shift;
        if (*in++ < 0x80)
            return in;
    }
    return NULL;
}

static inline const uint8_t *dais_unpack_step(const uint8_t *in, const uint8_t *end, uint64_t *step)
{
    in = dais_unpack_number(in, end, step);
    *step = *step >> 1 ^ (0 - (*step & 1));
    return in;
}

static inline uint8_t *dais_pack(uint8_t *out, DaisPackState *state, const DaisPacked *sample)
{
    const DaisPackState *now = &sample->state;
    uint8_t *head = out++;
    *head = (uint8_t)sample->type;
    if (now->time != state->time) {
        *head |= DAIS_PACK_NEW_TIME;
        out = dais_pack_step(out, now->time - state->time);
    }
    if (now->quality != state->quality || now->user_quality != state->user_quality) {
        *head |= DAIS_PACK_NEW_QUALITY;
        out = dais_pack_number(dais_pack_number(out, now->quality), now->user_quality);
    }
    *state = *now;
    if (!dais_type_is_boxed(sample->type))
        return (uint8_t *)memcpy(out, sample->bytes, 8) + 8;
    out = dais_pack_number(out, sample->size);
    return (uint8_t *)memcpy(out, sample->bytes, sample->size) + sample->size;
}

/* `sample->state` is that of the sample before, and is brought up to date. */
static inline const uint8_t *dais_unpack(const uint8_t *in, const uint8_t *end, DaisPacked *sample)
{
    if (!in || in >= end)
        return NULL;
    const uint8_t head = *in++;
    uint64_t number = 0;
    if (head & DAIS_PACK_NEW_TIME) {
        in = dais_unpack_step(in, end, &number);
        sample->state.time += number;
    }
    if (head & DAIS_PACK_NEW_QUALITY) {
        in = dais_unpack_number(in, end, &number);
        sample->state.quality = (uint32_t)number;
        in = dais_unpack_number(in, end, &number);
        sample->state.user_quality = (uint32_t)number;
    }
    sample->type = (DaisType)(head & DAIS_PACK_TYPE_MASK);
    number = 8;
    if (dais_type_is_boxed(sample->type))
        in = dais_unpack_number(in, end, &number);
    const bool pair = sample->type == DAIS_TYPE_RESOURCE || sample->type == DAIS_TYPE_COMPLEX;
    if (!in || number > (uint64_t)(end - in) || (pair && number != 16) || !sample->type ||
        sample->type > DAIS_TYPE_INT64)
        return NULL;
    sample->bytes = in;
    sample->size = number;
    return in + number;
}

/* Describes a sample for packing. The result may point into `scratch`. */
static inline DaisPacked dais_packed_of(const DaisSample *sample, uint64_t scratch[2])
{
    const DaisValue value = sample->value;
    DaisPacked packed = {{sample->time, sample->quality, sample->user_quality},
                         value.type,
                         (const uint8_t *)scratch,
                         8};
    if (!dais_type_is_boxed(value.type)) {
        scratch[0] = GUINT64_TO_LE(value.as.bits);
    } else if (dais_type_is_text(value.type)) {
        packed.bytes = (const uint8_t *)dais_value_text(value);
        packed.size = strlen(dais_value_text(value));
    } else {
        scratch[0] = GUINT64_TO_LE(dais_value_id(value).container);
        scratch[1] = GUINT64_TO_LE(dais_value_id(value).fragment);
        packed.size = 16;
    }
    return packed;
}

/* The caller clears the value. */
static inline DaisSample dais_packed_sample(const DaisPacked *packed)
{
    DaisSample sample = {dais_value_zero(packed->type), packed->state.time, packed->state.quality,
                         packed->state.user_quality};
    if (dais_type_is_text(packed->type)) {
        sample.value = dais_value_boxed(packed->type, packed->bytes, packed->size);
        return sample;
    }
    uint64_t words[2] = {0};
    memcpy(words, packed->bytes, MIN(packed->size, sizeof words));
    words[0] = GUINT64_FROM_LE(words[0]);
    words[1] = GUINT64_FROM_LE(words[1]);
    if (dais_type_is_boxed(packed->type))
        sample.value = dais_value_boxed(packed->type, words, sizeof words);
    else
        sample.value.as.bits = words[0];
    return sample;
}

/* A growing run of bytes. GByteArray would cost a call for each sample. */
typedef struct {
    uint8_t *data;
    size_t size, capacity;
} DaisBytes;

/* Returns where the next `room` bytes go; move `size` on afterwards. */
static inline uint8_t *dais_bytes_reserve(DaisBytes *bytes, size_t room)
{
    if (bytes->size + room > bytes->capacity) {
        bytes->capacity = (bytes->size + room) * 2;
        bytes->data = g_realloc(bytes->data, bytes->capacity);
    }
    return bytes->data + bytes->size;
}

static inline void dais_bytes_pack(DaisBytes *bytes, DaisPackState *state, const DaisPacked *sample)
{
    uint8_t *out = dais_bytes_reserve(bytes, DAIS_PACK_OVERHEAD + sample->size);
    bytes->size = (size_t)(dais_pack(out, state, sample) - bytes->data);
}

static inline void dais_bytes_clear(DaisBytes *bytes)
{
    g_free(bytes->data);
    *bytes = (DaisBytes){0};
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(DaisBytes, dais_bytes_clear)
