/* The files of console/, which make turns into C. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t size;
} DaisAsset;

/* It ends with a row of zeros. */
extern const DaisAsset DAIS_ASSETS[];
