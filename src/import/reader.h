/* What the readers of the several formats share. A reader's errors start with a
 * line number, as in "14: ..."; the file's name is put before them later. */
#pragma once

#include "base/xml.h"
#include "import/import.h"
#include "isa95/transaction.h"
#include "model/builtin.h"

/* A place in the plant: a node, and its path below /plant. */
typedef struct {
    DaisId id;
    const char *path;
} DaisPlace;

typedef struct DaisCim DaisCim;

struct DaisImport {
    DaisModel *model;
    DaisRegistry *registry;
    const DaisImportOptions *options;
    DaisChange *change;
    GTimeZone *zone;
    DaisStringCache *strings;
    GPtrArray *warnings, *summaries;
    GArray *expected;
    DaisCim *cim;           /* What CIM files have said so far; or NULL. */
    DaisTransaction *isa95; /* The same for B2MML. */

    GHashTable *folders; /* DaisPlace by path. */
    GHashTable *by_name; /* Ids of the objects put so far, by parent and name. */

    const char *file; /* The one being read, and its text as UTF-8. */
    const char *text;
    size_t length;
};

#define dais_fail_at(error, line, format, ...)                                                     \
    dais_fail(error, DAIS_ERROR_INVALID, "%u: " format, (unsigned)(line), ##__VA_ARGS__)

/* Line 0 is the file as a whole. */
void dais_import_warn(DaisImport *import, unsigned line, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void dais_import_summarize(DaisImport *import, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Says that what is put from now on comes from this line. */
static inline void dais_import_at(DaisImport *import, unsigned line)
{
    dais_change_set_origin(import->change, import->file, line);
}

/* The entry by which the present file has put this node already, or NULL. */
const DaisNodeChange *dais_import_earlier(const DaisImport *import, DaisId id);

/* Asks that some file of the import, or the model, has this object. If none has,
 * the commit fails if it is `required`, and warns if not. `role` says who asked. */
void dais_import_expect(DaisImport *import, const char *element_id, unsigned line, bool required,
                        const char *role);

/* plant.c */

/* Where this import's plant nodes go. */
DaisPlace dais_plant_top(DaisImport *import);
/* The node of that name in `parent`, made as a folder if there is none. */
DaisPlace dais_plant_folder(DaisImport *import, DaisPlace parent, const char *name);
/* Lets later files find, by its name, an object whose elementId is not its path. */
void dais_plant_note(DaisImport *import, const DaisNodeSpec *object);

/* The tag's elementId. */
char *dais_plant_path(DaisPlace parent, const char *name);
/* The type of a tag's value as things stand, or DAIS_TYPE_NONE; and its rights. */
DaisType dais_plant_tag_type(const DaisImport *import, DaisId tag, DaisAccess *access);
/* Puts the node of a tag, but none of its items. `id` is that of its path. */
DaisNodeChange *dais_plant_tag(DaisImport *import, DaisPlace parent, const char *name, DaisId id,
                               DaisType type, unsigned line, GError **error);

/* Makes a cell or a file's name fit to be a label: one line, and composed (NFC). */
char *dais_plant_name(const char *text);

/* The readers */

bool dais_read_model_json(DaisImport *import, GError **error);
bool dais_is_cir_xml(const xmlNode *root);
bool dais_read_cir_xml(DaisImport *import, GError **error);
bool dais_read_b2mml(DaisImport *import, GError **error);
bool dais_is_cim_xml(const xmlNode *root);
bool dais_read_cim_xml(DaisImport *import, GError **error);
/* Once all the files are read. Its errors name their file. */
bool dais_cim_put(DaisImport *import, GError **error);
void dais_cim_free(DaisCim *cim);
