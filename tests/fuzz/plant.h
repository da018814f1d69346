/* A model in memory, with no store, for the targets that need one. */
#pragma once

#include "base/xml.h"
#include "registry/registry.h"

typedef struct {
    DaisModel *model;
    DaisRegistry *registry;
} FuzzPlant;

/* It has only the built-in nodes. */
FuzzPlant fuzz_plant_new(void);
void fuzz_plant_clear(FuzzPlant *plant);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FuzzPlant, fuzz_plant_clear)

/* Imports a file named "file". */
bool fuzz_import(const FuzzPlant *plant, const char *text, size_t size, GError **error);
/* The same, for one that must be accepted. */
void fuzz_load(const FuzzPlant *plant, const char *text);

typedef enum { FUZZ_XML, FUZZ_JSON, FUZZ_CIR, FUZZ_NAMES } FuzzFormat;
char *fuzz_export(const FuzzPlant *plant, FuzzFormat format);

/* The text must be well-formed, to libxml2 as it comes. */
xmlDoc *fuzz_parse_xml(const char *text, size_t size);

/* Each export must be well-formed, and those that can be imported must come out the same again.
 * So must the documents in which ISA-95 objects are stored. */
void fuzz_check_exports(const FuzzPlant *plant);
