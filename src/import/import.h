/* Reading files into the model. The format of each is told by its content.
 *
 * An import gathers all its files into one change set, so it lands whole or not
 * at all. Hold DAIS_EDIT from dais_import_new until dais_import_free. Errors
 * read "file:line: reason". docs/files.md describes the formats. */
#pragma once

#include "registry/registry.h"

#define DAIS_MAX_FILE ((size_t)1 << 30)

typedef enum { DAIS_ORDER_DETECT, DAIS_ORDER_DMY, DAIS_ORDER_MDY, DAIS_ORDER_YMD } DaisDateOrder;

/* NULL and zero leave each to be detected, or at its default. */
typedef struct {
    const char *under;    /* A path below /plant. */
    const char *encoding; /* A name that iconv knows. */
    const char *timezone; /* For times that have none. */
    char decimal;         /* '.' or ',' */
    DaisDateOrder date_order;
    /* Called now and then while a file is read, with the share done. */
    void (*progress)(const char *file, double done);
} DaisImportOptions;

/* Sets two more from the texts of their flags, where NULL is the default, and checks them all. */
bool dais_import_finish_options(DaisImportOptions *options, const char *decimal,
                                const char *date_order, GError **error);

typedef struct DaisImport DaisImport;

/* Borrows all three. The options must have been checked. */
DaisImport *dais_import_new(DaisModel *model, DaisRegistry *registry,
                            const DaisImportOptions *options);
void dais_import_free(DaisImport *import);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DaisImport, dais_import_free)

/* After a failure the import can only be freed. */
bool dais_import_file(DaisImport *import, const char *path, GError **error);
bool dais_import_bytes(DaisImport *import, const char *name, GBytes *bytes, GError **error);

/* Adds the tags of a series CSV, and hands back its samples instead of storing them. */
typedef struct DaisSeries DaisSeries;
DaisSeries *dais_import_series(DaisImport *import, const char *path, GError **error);

bool dais_import_commit(DaisImport *import, GError **error);
/* The same for a client of the running server, whose import goes into the log. */
bool dais_import_commit_for(DaisImport *import, const char *client, GError **error);

/* Lines for the user: what was doubtful, and what each file held. */
const GPtrArray *dais_import_warnings(const DaisImport *import);
const GPtrArray *dais_import_summaries(const DaisImport *import);
