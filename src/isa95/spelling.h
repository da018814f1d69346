/* Elements to and from XML: in a version of B2MML, or as they are stored. */
#pragma once

#include "base/xml.h"
#include "isa95/element.h"
#include "isa95/forms.h"

/* `form` is that of the node's parent. */
DaisElement *dais_element_read(const xmlNode *node, const DaisForm *form);

typedef enum {
    DAIS_WRITE_FILL = 1 << 0,   /* Adds what the schema requires and the element lacks. */
    DAIS_WRITE_ESCAPE = 1 << 1, /* Writes IDs as exact patterns. */
} DaisWriteFlags;

/* Children come in the version's order, and then the strays and the foreign ones. Those
 * that only other versions have are left out. `form` is that of the parent. */
void dais_element_write(const DaisElement *element, const DaisForm *form, DaisWriteFlags flags,
                        GString *out);

/* Text that is equal for equal elements. */
void dais_element_dump(const DaisElement *element, GString *out);
/* To and from the document of a node. */
char *dais_element_pack(const DaisElement *element);
DaisElement *dais_element_unpack(const char *document);

/* A document that holds XML, and the XML that a document holds. */
char *dais_xml_to_document(const char *xml);
char *dais_xml_of_document(const char *document);
