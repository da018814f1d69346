/* A model JSON file being read; shared by the readers of its several lists. */
#pragma once

#include "import/reader.h"
#include "objects/shape.h"

typedef struct {
    DaisImport *import;
    json_t *root;
    GHashTable *lines;  /* For each list at the top, the line of each element. */
    GHashTable *shapes; /* DaisShape by type id. */
    unsigned line;      /* Of the element being read. */
    DaisId top;         /* The parent of root objects. */
    json_t *parents;    /* ElementIds, by those of children, as relationships give them. */
} DaisJsonFile;

typedef bool (*DaisElementVisit)(DaisJsonFile *file, json_t *element, GError **error);

/* Visits the elements of a list at the top. An error gets the element's place
 * put before it, as in "14: objects[3]: ". */
bool dais_json_each(DaisJsonFile *file, const char *list, DaisElementVisit visit, GError **error);

/* Reads a member that must be a string. Absent or null, it leaves `text` alone, and is
 * an error if `required`. */
bool dais_json_text(const json_t *element, const char *name, bool required, const char **text,
                    GError **error);
/* A required member that is fit to be an elementId. */
bool dais_json_element_id(const json_t *element, const char *name, const char **id, GError **error);
/* The displayName as a label, or else the elementId. */
char *dais_json_display_name(const json_t *element, const char *element_id, GError **error);

/* json_types.c: namespaces, objectTypes and relationshipTypes. */
bool dais_json_read_types(DaisJsonFile *file, GError **error);
/* A user's type of that elementId, else a built-in one, else the null id. */
DaisId dais_json_find_type(const DaisJsonFile *file, const char *element_id);
const DaisShape *dais_json_shape(DaisJsonFile *file, DaisId type);
bool dais_json_knows_relationship(const DaisJsonFile *file, const char *element_id);

/* json_objects.c */
bool dais_json_read_objects(DaisJsonFile *file, GError **error);
/* Gives an object the items of its type, starting from `value`, which may be NULL. */
bool dais_json_put_items(DaisJsonFile *file, DaisNodeChange *object, DaisId type,
                         const json_t *value, GError **error);

/* json_extras.c */
bool dais_json_read_class(DaisJsonFile *file, json_t *element, GError **error);
bool dais_json_read_registry(DaisJsonFile *file, json_t *element, GError **error);
bool dais_json_read_items(DaisJsonFile *file, DaisNodeChange *object, const json_t *items,
                          GError **error);
/* In cim_put.c. Its elementId is the namespace and the name. */
DaisId dais_cim_put_class(DaisImport *import, const char *space, const char *name);
