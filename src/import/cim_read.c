/* CIM RDF/XML: from a file to statements. */
#include "base/convert.h"
#include "import/cim.h"

#include <string.h>

#define NO_NAMESPACE "urn:daisd:cim#"
#define RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

typedef struct {
    DaisImport *import;
    DaisCim *cim;
    unsigned resources;
} Reader;

bool dais_is_cim_xml(const xmlNode *root)
{
    bool found = false;
    for (const xmlNs *ns = root->nsDef; ns && !found; ns = ns->next) {
        g_autofree char *uri = g_ascii_strdown(ns->href ? (const char *)ns->href : "", -1);
        found = strstr(uri, "cim") || strstr(uri, "iec.ch/tc57");
    }
    return found && dais_xml_is(root, "RDF") && strcmp(dais_xml_namespace(root), RDF) == 0;
}

static void free_resource(void *resource)
{
    g_array_unref(((DaisCimResource *)resource)->statements);
    g_free(resource);
}

static DaisCim *new_cim(void)
{
    const DaisCim cim = {g_string_chunk_new(1 << 16), g_ptr_array_new_with_free_func(free_resource),
                         g_hash_table_new(g_str_hash, g_str_equal),
                         g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free)};
    return g_memdup2(&cim, sizeof cim);
}

void dais_cim_free(DaisCim *cim)
{
    g_hash_table_unref(cim->attributes);
    g_hash_table_unref(cim->by_identifier);
    g_ptr_array_unref(cim->resources);
    g_string_chunk_free(cim->texts);
    g_free(cim);
}

static const char *intern(const Reader *reader, const char *text)
{
    return g_string_chunk_insert_const(reader->cim->texts, text);
}

/* A namespace or the name of a class, made fit for an elementId. */
static const char *intern_name(const Reader *reader, const char *text, const char *if_blank)
{
    g_autofree char *name = dais_plant_name(text);
    return intern(reader, *name ? name : if_blank);
}

/* "_X", "#_X" and "urn:uuid:X" are all X. It is made fit for an elementId, in place. */
static const char *identifier_in(char *uri)
{
    for (char *c = uri; *c; c++)
        *c = g_ascii_iscntrl(*c) ? ' ' : *c;
    char *mark = strrchr(g_strstrip(uri), '#');
    uri = mark ? mark + 1 : uri;
    uri += g_ascii_strncasecmp(uri, "urn:uuid:", 9) == 0 ? 9 : 0;
    uri += *uri == '_';
    return uri + strspn(uri, " ");
}

/* Y for a member of an enumeration, such as http://...#PhaseCode.Y; else NULL. */
static const char *member_in(const char *uri)
{
    const char *mark = g_str_has_prefix(uri, "http") ? strrchr(uri, '#') : NULL;
    const char *dot = mark && g_ascii_isupper(mark[1]) ? strchr(mark, '.') : NULL;
    return dot ? dot + 1 : NULL;
}

static bool converts(const char *text, DaisType type)
{
    g_auto(DaisValue) value = dais_value_string(text);
    return dais_value_convert(&value, type, DAIS_CONVERT_EXACT) == DAIS_FAULT_NONE;
}

/* A number with a zero in front, such as 007, is a code. */
static unsigned types_that_fit(const char *text, unsigned candidates)
{
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0)
        return candidates & 1U << DAIS_TYPE_BOOLEAN;
    const char *digits = text + (*text == '-' || *text == '+');
    if (!(g_ascii_isdigit(*digits) || *digits == '.' || strcmp(digits, "INF") == 0 ||
          strcmp(digits, "NaN") == 0))
        return 0;
    if (strlen(text) >= 10 && text[4] == '-' && text[7] == '-')
        return candidates & (unsigned)converts(text, DAIS_TYPE_TIME) << DAIS_TYPE_TIME;
    if ((digits[0] == '0' && g_ascii_isdigit(digits[1])) || !candidates ||
        !converts(text, DAIS_TYPE_DOUBLE))
        return 0;
    const bool whole = candidates & 1U << DAIS_TYPE_INT && converts(text, DAIS_TYPE_INT);
    return candidates & (1U << DAIS_TYPE_DOUBLE | (unsigned)whole << DAIS_TYPE_INT);
}

/* The files carry no schema, so the name of an attribute narrows what it may be. */
static unsigned types_for(const char *whole, const char *name)
{
    static const char *const texts = "(^|[a-z.])(mRID|[nN]ame|[dD]escription|[cC]ode|Eic|Type|[vV]"
                                     "ersion|(serial|lot|utc|model|phone)Number)$";
    static const char *const counts =
        "(Number|Step|Sections|[cC]ount|Priority)$|^(Discrete|Accumulator)";
    if (g_regex_match_simple(texts, name, 0, 0))
        return 0;
    return g_regex_match_simple(counts, whole, 0, 0) ? ~0U : ~(1U << DAIS_TYPE_INT);
}

/* `outer` is the compound attribute that it is a member of, or NULL. */
static DaisCimAttribute *attribute_of(const Reader *reader, const xmlNode *element,
                                      const DaisCimAttribute *outer)
{
    const char *given = dais_xml_name(element), *dot = strchr(given, '.');
    g_autofree char *whole =
        outer ? g_strconcat(outer->whole, ".", dot ? dot + 1 : given, NULL) : g_strdup(given);
    const char *space = outer ? outer->space : dais_xml_namespace(element);
    g_autofree char *key = g_strconcat(space, whole, NULL);
    DaisCimAttribute *attribute = g_hash_table_lookup(reader->cim->attributes, key);
    if (attribute)
        return attribute;
    dot = strchr(whole, '.');
    dot = dot && dot[1] ? dot : NULL;
    g_autofree char *owner = dot ? g_strndup(whole, (gsize)(dot - whole)) : NULL;
    const char *name = intern(reader, dot ? dot + 1 : whole);
    attribute = g_new(DaisCimAttribute, 1);
    *attribute = (DaisCimAttribute){intern_name(reader, space, NO_NAMESPACE),
                                    owner ? intern(reader, owner) : NULL, name,
                                    intern(reader, whole), types_for(whole, name)};
    g_hash_table_insert(reader->cim->attributes, g_steal_pointer(&key), attribute);
    return attribute;
}

/* NOLINTNEXTLINE(misc-no-recursion): the parser limits the depth. */
static void read_statement(const Reader *reader, DaisCimResource *resource, const xmlNode *element,
                           const DaisCimAttribute *outer)
{
    DaisCimAttribute *attribute = attribute_of(reader, element, outer);
    const xmlNode *inner = xmlFirstElementChild((xmlNode *)element);
    if (inner) {
        DAIS_EACH_ELEMENT(member, strchr(dais_xml_name(inner), '.') ? element : inner)
            read_statement(reader, resource, member, attribute);
        return;
    }
    g_autofree char *target = dais_xml_attribute(element, "resource");
    g_autofree char *content = target ? NULL : dais_xml_text(element);
    const char *member = target ? member_in(target) : NULL;
    const char *text = target ? (member ? member : identifier_in(target)) : g_strstrip(content);
    if (!*text)
        return;
    attribute->fits = target ? 0 : types_that_fit(text, attribute->fits);
    const DaisCimStatement statement = {attribute, g_string_chunk_insert(reader->cim->texts, text),
                                        reader->import->file, (unsigned)xmlGetLineNo(element),
                                        target && !member};
    g_array_append_val(resource->statements, statement);
    const char *key = strcmp(attribute->whole, "IdentifiedObject.mRID") == 0
                          ? identifier_in(g_string_chunk_insert(reader->cim->texts, text))
                          : "";
    if (*key)
        resource->key = key;
}

/* The class is the element's name or, in an rdf:Description, its rdf:type. */
static void read_class(const Reader *reader, DaisCimResource *resource, const xmlNode *element)
{
    if (strcmp(dais_xml_namespace(element), RDF) != 0) {
        resource->space = intern_name(reader, dais_xml_namespace(element), NO_NAMESPACE);
        resource->class_name = intern(reader, dais_xml_name(element));
        return;
    }
    g_autofree char *type = dais_xml_attribute(dais_xml_child(element, "type"), "resource");
    char *mark = type ? strrchr(type, '#') : NULL;
    if (mark && mark[1]) {
        resource->class_name = intern_name(reader, mark + 1, "Unknown");
        mark[1] = '\0';
        resource->space = intern_name(reader, type, NO_NAMESPACE);
    }
}

static bool read_resource(xmlNode *element, void *data, GError **error)
{
    Reader *reader = data;
    if (dais_xml_is(element, "FullModel"))
        return true;
    if (dais_xml_is(element, "DifferenceModel"))
        return dais_xml_fail(element, error,
                             "a difference model is not supported; export a full model");
    g_autofree char *defined = dais_xml_attribute(element, "ID"),
                    *about = dais_xml_attribute(element, "about");
    const char *identifier = defined || about ? identifier_in(defined ? defined : about) : "";
    if (!*identifier)
        return dais_xml_fail(element, error, "<%s> has neither rdf:ID nor rdf:about",
                             dais_xml_name(element));
    DaisCimResource *resource = g_hash_table_lookup(reader->cim->by_identifier, identifier);
    if (resource && defined && resource->defined && resource->file == reader->import->file)
        return dais_xml_fail(element, error, "rdf:ID \"%s\" is already on line %u", defined,
                             resource->line);
    if (!resource) {
        resource = g_new(DaisCimResource, 1);
        *resource =
            (DaisCimResource){.key = g_string_chunk_insert(reader->cim->texts, identifier),
                              .statements = g_array_new(false, false, sizeof(DaisCimStatement))};
        g_ptr_array_add(reader->cim->resources, resource);
        g_hash_table_insert(reader->cim->by_identifier, (gpointer)resource->key, resource);
    }
    if (defined || !resource->class_name) {
        read_class(reader, resource, element);
        resource->defined = defined;
        resource->file = reader->import->file;
        resource->line = (unsigned)xmlGetLineNo(element);
    }
    DAIS_EACH_ELEMENT(child, element) {
        if (strcmp(dais_xml_namespace(child), RDF) != 0)
            read_statement(reader, resource, child, NULL);
    }
    reader->resources++;
    return true;
}

bool dais_read_cim_xml(DaisImport *import, GError **error)
{
    import->cim = import->cim ? import->cim : new_cim();
    Reader reader = {import, import->cim, 0};
    if (!dais_xml_stream(import->text, import->length, read_resource, &reader, error))
        return false;
    dais_import_summarize(import, "%u CIM resource%s", reader.resources,
                          reader.resources == 1 ? "" : "s");
    return true;
}
