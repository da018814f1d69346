/* Writing the registry out. All of this needs a lock on the model. */
#pragma once

#include "registry/registry.h"

#include <stdio.h>

/* Writes sorted hits as Registry elements, in the default namespace of where they go. */
typedef struct {
    const DaisModel *model;
    const GArray *hits;
    bool candidate; /* In the form of RC2 and RC3, not of 1.0. */
    guint done;
    DaisCirPlace place;
} DaisCirWriter;

/* Appends about `size` bytes, and says if there is more. What has been removed since
 * the hits were found is left out. */
bool dais_cir_write(DaisCirWriter *writer, size_t size, GString *out);

/* The attributes of IDType, TextType or CodeType; the list ends with NULL. */
const char *const *dais_cir_attributes(const char *type);

/* Everything, as a GetRegistryResponse of 1.0. */
void dais_export_cir(const DaisRegistry *registry, FILE *out);
/* The cross-reference CSV: a column for each source, and a row for each asset. */
void dais_export_names(const DaisRegistry *registry, FILE *out);
