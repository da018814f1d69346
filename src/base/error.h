/* The two ways things fail. A call fails with a GError. One item in a batch
 * fails with a DaisFault, which costs no allocation. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define DAIS_ERROR (dais_error_quark())
GQuark dais_error_quark(void);

typedef enum {
    DAIS_ERROR_INVALID,   /* The input is wrong. */
    DAIS_ERROR_NOT_FOUND, /* It names something that does not exist. */
    DAIS_ERROR_DUPLICATE, /* It names something that exists already. */
    DAIS_ERROR_LIMIT,     /* It is past a stated limit. */
    DAIS_ERROR_STORE,     /* The disk or the database failed. */
    DAIS_ERROR_SYSTEM,    /* The network or the operating system failed. */
} DaisErrorCode;

/* Sets `error` and returns false, for `return dais_fail(...)`. */
#define dais_fail(error, code, ...) (g_set_error(error, DAIS_ERROR, code, __VA_ARGS__), false)

/* Hands `failure` on to `error`, and returns true if there was none. */
static inline bool dais_passed(GError *failure, GError **error)
{
    if (failure)
        g_propagate_error(error, failure);
    return !failure;
}

/* Numbered as DAIS::Error is. */
typedef enum {
    DAIS_FAULT_NONE = 0,
    DAIS_FAULT_BAD_RIGHTS = 1,
    DAIS_FAULT_UNKNOWN_ITEM = 2,
    DAIS_FAULT_CLAMPED = 3, /* Only an upstream server says this. */
    DAIS_FAULT_OUT_OF_RANGE = 4,
    DAIS_FAULT_UNKNOWN_PATHNAME = 5,
    DAIS_FAULT_BAD_TYPE = 6,
    DAIS_FAULT_UNKNOWN_ACCESS_PATH = 7,
    DAIS_FAULT_INTERNAL = 8,
    DAIS_FAULT_INVALID_HANDLE = 9,
    DAIS_FAULT_MIRRORED = 100, /* A write waits for dais_model_forward. No client sees this. */
} DaisFault;

const char *dais_fault_text(DaisFault fault);
