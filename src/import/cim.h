/* CIM RDF/XML. Each file is read as a stream, and its statements are noted; they
 * become nodes once all the files are in, for any of them may describe any resource. */
#pragma once

#include "import/reader.h"

/* An attribute or a reference, as a class declares it. */
typedef struct {
    const char *space, *owner, *name; /* As in the CIM's namespace, Analog and maxValue. */
    const char *whole;                /* Analog.maxValue */
    unsigned fits;                    /* A bit for each DaisType that all its values can have. */
} DaisCimAttribute;

typedef struct {
    DaisCimAttribute *attribute;
    const char *text; /* Of a reference, the target's identifier. */
    const char *file;
    unsigned line;
    bool is_reference;
} DaisCimStatement;

typedef struct {
    const char *key; /* Its mRID, or else its identifier. */
    const char *space, *class_name;
    bool defined; /* By rdf:ID, and not only spoken of by rdf:about. */
    const char *file;
    unsigned line;
    GArray *statements;
} DaisCimResource;

struct DaisCim {
    GStringChunk *texts;
    GPtrArray *resources; /* In the order met. */
    GHashTable *by_identifier;
    GHashTable *attributes; /* By namespace and whole name. */
};
