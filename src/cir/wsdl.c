/* The WSDL of each version, made from a table of its types. */
#include "cir/call.h"
#include "export/cir.h"

#include <string.h>

/* Members are parted by spaces. Each is a name, perhaps ? * or +, and perhaps a colon and
 * a type; with none it is IDType. Parentheses hold a group that repeats. */
typedef struct {
    unsigned versions;
    const char *name, *members;
} Shape;

#define IN_CATEGORY "RegistryID CategoryID CategorySourceID"
#define OF_ENTRY IN_CATEGORY " EntryIDInSource EntrySourceID"
#define EQUIVALENT "ExistingIDInSource ExistingSourceID " IN_CATEGORY " Entry:Entry"
#define VALUE "Key? Value:xs:string UnitOfMeasure?:CodeType"
#define DESCRIBED " Description*:TextType "
#define NAMES "IDInSource SourceID CIRID?:UUID SourceOwnerID? "
#define REST_OF_ENTRY DESCRIBED "Inactive?:xs:boolean Property*:Property"
#define NAME_PATTERNS "IDInSource? SourceID? CIRID?:xs:string SourceOwnerID? "

static const Shape TYPES[] = {
    {DAIS_CIR_ALL, "Registry", "ID" DESCRIBED "Category*:Category"},
    {DAIS_CIR_FINAL, "Category", "ID CategorySourceID" DESCRIBED "Entry*:Entry"},
    {DAIS_CIR_RC, "Category",
     "ID CategorySourceID" DESCRIBED "ISO15926ReferenceURI?:xs:anyURI Entry*:Entry"},
    {DAIS_CIR_FINAL, "Entry", NAMES "Name?:TextType" REST_OF_ENTRY},
    {DAIS_CIR_RC, "Entry", NAMES "Tag?:CodeType" REST_OF_ENTRY},
    {DAIS_CIR_FINAL, "Property", "ID PropertyValue*:PropertyValue DataType?:CodeType"},
    {DAIS_CIR_RC, "Property", "ID ( " VALUE " ) DataType?:CodeType"},
    {DAIS_CIR_FINAL, "PropertyValue", VALUE},
    {DAIS_CIR_ALL, "RegistryIdentifier", "RegistryID"},
    {DAIS_CIR_ALL, "CategoryIdentifier", IN_CATEGORY},
    {DAIS_CIR_ALL, "EntryIdentifier", OF_ENTRY},
    {DAIS_CIR_ALL, "PropertyIdentifier", OF_ENTRY " PropertyID"},
    {DAIS_CIR_ALL, "EquivalentEntry", EQUIVALENT},
    {DAIS_CIR_ALL, "Filter",
     "RegistryFilter?:RegistryFilter CategoryFilter?:CategoryFilter EntryFilter?:EntryFilter "
     "PropertyFilter?:PropertyFilter"},
    {DAIS_CIR_ALL, "RegistryFilter", "ID?"},
    {DAIS_CIR_FINAL, "CategoryFilter", "ID? CategorySourceID?"},
    {DAIS_CIR_RC, "CategoryFilter", "ID? CategorySourceID? ISO15926ReferenceURI?:xs:anyURI"},
    {DAIS_CIR_FINAL, "EntryFilter", NAME_PATTERNS "Name?:TextType Inactive?:xs:boolean"},
    {DAIS_CIR_RC, "EntryFilter", NAME_PATTERNS "Tag?:CodeType Inactive?:xs:boolean"},
    {DAIS_CIR_FINAL, "PropertyFilter", "ID? DataType?:CodeType"},
    {DAIS_CIR_RC, "PropertyFilter", "ID? DataType?:CodeType Mandatory?:xs:boolean"},
    {0},
};

static const Shape ELEMENTS[] = {
    {DAIS_CIR_ALL, "CreateRegistry", "Registry+:Registry CreateCIRID:xs:boolean"},
    {DAIS_CIR_FINAL, "CreateEquivalentEntries", "EquivalentEntry+:EquivalentEntry"},
    {DAIS_CIR_RC3, "CreateEquivalentEntry", "EquivalentEntry+:EquivalentEntry"},
    {DAIS_CIR_RC2, "CreateEquivalentEntry", EQUIVALENT},
    {DAIS_CIR_ALL, "UpdateRegistry", "Registry+:Registry"},
    {DAIS_CIR_ALL, "UpdateEntryCIRID", "OldCIRID+:UUID NewCIRID:UUID"},
    {DAIS_CIR_ALL, "DeleteRegistry", "RegistryID"},
    {DAIS_CIR_ALL, "DeleteCategory", IN_CATEGORY},
    {DAIS_CIR_ALL, "DeleteEntries", "EntryIdentifier+:EntryIdentifier"},
    {DAIS_CIR_ALL, "DeleteProperties", "PropertyIdentifier+:PropertyIdentifier"},
    {DAIS_CIR_ALL, "GetRegistry", "Filter*:Filter"},
    {DAIS_CIR_FINAL | DAIS_CIR_RC3, "GetEquivalentEntries",
     "EntryIdentifier+:EntryIdentifier TargetSourceID*"},
    {DAIS_CIR_RC2, "GetEquivalentEntries", "ExistingIDInSource ExistingSourceID TargetSourceID*"},
    {DAIS_CIR_FINAL, "GetEntriesByCIRID", "ExistingCIRID:UUID TargetSourceID*"},
    {DAIS_CIR_RC, "GetEquivalentEntriesByCIRID", "ExistingCIRID:UUID TargetSourceID*"},
    {DAIS_CIR_ALL, "CreateRegistryFault", "Description?:TextType"},
    {DAIS_CIR_ALL, "CreateCategoryFault", "Description?:TextType"},
    {DAIS_CIR_ALL, "RegistryNotFoundFault",
     "Description?:TextType RegistryIdentifier:RegistryIdentifier"},
    {DAIS_CIR_ALL, "CategoryNotFoundFault",
     "Description?:TextType CategoryIdentifier:CategoryIdentifier"},
    {DAIS_CIR_ALL, "EntryNotFoundFault", "Description?:TextType EntryIdentifier:EntryIdentifier"},
    {DAIS_CIR_ALL, "PropertyNotFoundFault",
     "Description?:TextType PropertyIdentifier:PropertyIdentifier"},
    {DAIS_CIR_ALL, "DuplicateEntryFault", "Description?:TextType EntryIdentifier:EntryIdentifier"},
    {DAIS_CIR_ALL, "DuplicatePropertyFault",
     "Description?:TextType PropertyIdentifier:PropertyIdentifier"},
    {0},
};

#define EACH_OPERATION(operation, version)                                                         \
    for (const DaisCirOperation *operation = DAIS_CIR_OPERATIONS; (operation)->name;               \
         (operation)++)                                                                            \
        if ((operation)->versions & (version))

static void write_member(GString *out, const char *member)
{
    if (strchr("()", *member)) {
        g_string_append(out, *member == '('
                                 ? "<xs:sequence minOccurs=\"0\" maxOccurs=\"unbounded\">"
                                 : "</xs:sequence>");
        return;
    }
    const int length = (int)strcspn(member, "?*+:");
    const char *colon = strchr(member, ':'), *type = colon ? colon + 1 : "IDType",
               mark = member[length];
    g_string_append_printf(out, "\n  <xs:element name=\"%.*s\" type=\"%s%s\"%s%s/>", length, member,
                           strchr(type, ':') ? "" : "cir:", type,
                           mark == '?' || mark == '*' ? " minOccurs=\"0\"" : "",
                           mark == '*' || mark == '+' ? " maxOccurs=\"unbounded\"" : "");
}

static void write_shape(GString *out, const char *name, const char *members, bool is_element)
{
    g_string_append_printf(out,
                           is_element ? "<xs:element name=\"%s\"><xs:complexType><xs:sequence>"
                                      : "<xs:complexType name=\"%s\"><xs:sequence>",
                           name);
    g_auto(GStrv) list = g_strsplit(members, " ", -1);
    for (char **member = list; *member; member++)
        write_member(out, *member);
    g_string_append_printf(out, "</xs:sequence></xs:complexType>%s\n",
                           is_element ? "</xs:element>" : "");
}

static void write_schema(GString *out, unsigned version)
{
    static const char *const texts[][2] = {
        {"IDType", "token"}, {"CodeType", "token"}, {"TextType", "string"}};
    g_string_append(out, "<xs:simpleType name=\"UUID\"><xs:restriction base=\"xs:string\">"
                         "<xs:pattern "
                         "value=\"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}\"/></"
                         "xs:restriction></xs:simpleType>\n");
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_string_append_printf(
            out, "<xs:complexType name=\"%s\"><xs:simpleContent><xs:extension base=\"xs:%s\">",
            texts[i][0], texts[i][1]);
        for (const char *const *attribute = dais_cir_attributes(texts[i][0]); *attribute;
             attribute++)
            g_string_append_printf(out, "\n  <xs:attribute name=\"%s\" type=\"xs:string\"/>",
                                   *attribute);
        g_string_append(out, "</xs:extension></xs:simpleContent></xs:complexType>\n");
    }
    for (int elements = 0; elements < 2; elements++)
        for (const Shape *shape = elements ? ELEMENTS : TYPES; shape->name; shape++)
            if (shape->versions & version)
                write_shape(out, shape->name, shape->members, elements);
    EACH_OPERATION(operation, version)
    {
        g_autofree char *name = g_strconcat(operation->name, "Response", NULL);
        const bool gives_cirid =
            version == DAIS_CIR_RC2 && operation->handle == dais_cir_create_equivalents;
        write_shape(out, name,
                    operation->is_query ? "Registry*:Registry" : (gives_cirid ? "CIRID:UUID" : ""),
                    true);
    }
}

static void write_message(GString *out, const char *name, const char *suffix)
{
    g_string_append_printf(
        out, "<message name=\"%s%s\"><part name=\"parameters\" element=\"cir:%s%s\"/></message>\n",
        name, suffix, name, suffix);
}

static void write_port_type(GString *out, unsigned version)
{
    for (DaisCirFault fault = 0; fault < DAIS_CIR_N_FAULTS; fault++)
        write_message(out, DAIS_CIR_FAULT_NAMES[fault], "");
    EACH_OPERATION(operation, version)
    {
        write_message(out, operation->name, "");
        write_message(out, operation->name, "Response");
    }
    g_string_append(out, "<portType name=\"CIR\">\n");
    EACH_OPERATION(operation, version)
    {
        const char *name = operation->name;
        g_string_append_printf(out,
                               "<operation name=\"%s\"><input message=\"cir:%s\"/><output "
                               "message=\"cir:%sResponse\"/>",
                               name, name, name);
        for (DaisCirFault fault = 0; fault < DAIS_CIR_N_FAULTS; fault++)
            if (operation->faults & 1U << fault)
                g_string_append_printf(out, "\n  <fault name=\"%s\" message=\"cir:%s\"/>",
                                       DAIS_CIR_FAULT_NAMES[fault], DAIS_CIR_FAULT_NAMES[fault]);
        g_string_append(out, "</operation>\n");
    }
    g_string_append(out, "</portType>\n");
}

/* `soap` is "" or "12". */
static void write_binding(GString *out, unsigned version, const char *space, const char *soap)
{
    g_string_append_printf(
        out,
        "<binding name=\"CIRServiceSoap%s\" type=\"cir:CIR\"><soap%s:binding style=\"document\" "
        "transport=\"http://schemas.xmlsoap.org/soap/http\"/>\n",
        soap, soap);
    EACH_OPERATION(operation, version)
    {
        g_string_append_printf(
            out,
            "<operation name=\"%s\"><soap%s:operation soapAction=\"%s%s\"/>\n"
            "  <input><soap%s:body use=\"literal\"/></input><output><soap%s:body "
            "use=\"literal\"/></output>",
            operation->name, soap, space, operation->name, soap, soap);
        for (DaisCirFault fault = 0; fault < DAIS_CIR_N_FAULTS; fault++)
            if (operation->faults & 1U << fault)
                g_string_append_printf(
                    out,
                    "\n  <fault name=\"%s\"><soap%s:fault name=\"%s\" use=\"literal\"/></fault>",
                    DAIS_CIR_FAULT_NAMES[fault], soap, DAIS_CIR_FAULT_NAMES[fault]);
        g_string_append(out, "</operation>\n");
    }
    g_string_append(out, "</binding>\n");
}

bool dais_cir_serve_wsdl(DaisRequest *request, GError **error)
{
    static const char *const soaps[] = {"", "12"};
    g_autofree char *asked = NULL, *url = dais_request_url(request);
    if (!dais_request_parameter(request, "wsdl", &asked, error))
        return false;
    const unsigned version = g_strcmp0(asked, "rc2") == 0
                                 ? DAIS_CIR_RC2
                                 : (g_strcmp0(asked, "rc3") == 0 ? DAIS_CIR_RC3 : DAIS_CIR_FINAL);
    if (version == DAIS_CIR_FINAL && asked && *asked && strcmp(asked, "1.0") != 0)
        return dais_refuse(error, 400, "wsdl takes 1.0, rc3 or rc2");
    const char *space = version == DAIS_CIR_FINAL ? DAIS_CIR_NAMESPACE : DAIS_CIR_RC_NAMESPACE;
    GString *out = request->out;
    request->type = "text/xml; charset=utf-8";
    g_string_printf(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<definitions "
        "xmlns=\"http://schemas.xmlsoap.org/wsdl/\"\n"
        "  xmlns:soap=\"http://schemas.xmlsoap.org/wsdl/soap/\" "
        "xmlns:soap12=\"http://schemas.xmlsoap.org/wsdl/soap12/\"\n"
        "  xmlns:xs=\"http://www.w3.org/2001/XMLSchema\" xmlns:cir=\"%s\" targetNamespace=\"%s\">\n"
        "<types><xs:schema targetNamespace=\"%s\" elementFormDefault=\"qualified\">\n",
        space, space, space);
    write_schema(out, version);
    write_port_type(g_string_append(out, "</xs:schema></types>\n"), version);
    for (size_t i = 0; i < G_N_ELEMENTS(soaps); i++)
        write_binding(out, version, space, soaps[i]);
    g_string_append(out, "<service name=\"CIRService\">\n");
    for (size_t i = 0; i < G_N_ELEMENTS(soaps); i++) {
        g_string_append_printf(out,
                               "<port name=\"CIRServiceSoap%s\" "
                               "binding=\"cir:CIRServiceSoap%s\"><soap%s:address location=\"",
                               soaps[i], soaps[i], soaps[i]);
        dais_xml_append_escaped(out, url);
        g_string_append(out, "/cir\"/></port>\n");
    }
    g_string_append(out, "</service>\n</definitions>\n");
    return true;
}
