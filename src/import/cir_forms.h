/* The XML form of registries, categories and entries, in RC2, RC3 and 1.0, read
 * into the documents of registry/entries.h. Errors start with a line number. */
#pragma once

#include "base/xml.h"
#include "registry/entries.h"

#define DAIS_SOAP11_NAMESPACE "http://schemas.xmlsoap.org/soap/envelope/"
#define DAIS_SOAP12_NAMESPACE "http://www.w3.org/2003/05/soap-envelope"

/* Each reads an element's own fields, and passes over the categories or entries
 * in it. A missing key or an unknown child is an error; a repeated property is not. */
json_t *dais_cir_read_registry(const xmlNode *element, GError **error);
json_t *dais_cir_read_category(const xmlNode *element, GError **error);
json_t *dais_cir_read_entry(const xmlNode *element, GError **error);

/* Toolkits write an optional field that has no value as nil. */
bool dais_cir_is_nil(const xmlNode *element);

/* An xs:boolean. An absent element leaves `truth` alone. */
bool dais_cir_read_boolean(const xmlNode *element, bool *truth, GError **error);
/* A UUID, to be written in lower case. */
bool dais_cir_read_uuid(const xmlNode *element, DaisId *id, GError **error);

/* Checks a document that was not read from XML. `kind` is Registry, Category or Entry. */
bool dais_cir_check_document(const json_t *document, const char *kind, GError **error);
