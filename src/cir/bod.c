/* The Business Object Documents of ws-CIR 1.0. */
#include "base/clock.h"
#include "cir/call.h"

#include <string.h>

#define OAGIS "http://www.openapplications.org/oagis/9"
#define BOD_NAMESPACE DAIS_CIR_NAMESPACE "bod/"

typedef struct {
    const char *name, *operation;
    const char *verb, *noun; /* Of the reply; NULL if there is none. */
    const char *asks;        /* The attribute that says when to reply. */
} Bod;

static const Bod BODS[] = {
    {"ProcessRegistry", "CreateRegistry", "Acknowledge", "Registry", "acknowledgeCode"},
    {"ProcessEquivalentEntries", "CreateEquivalentEntries", "Acknowledge", "EquivalentEntries",
     "acknowledgeCode"},
    {"ChangeRegistry", "UpdateRegistry", "Respond", "Registry", "responseCode"},
    {"ChangeEntryCIRID", "UpdateEntryCIRID"},
    {"CancelRegistry", "DeleteRegistry"},
    {"CancelCategory", "DeleteCategory"},
    {"CancelEntries", "DeleteEntries"},
    {"CancelProperties", "DeleteProperties"},
    {"GetRegistry", "GetRegistry", "Show", "Registry"},
    {"GetEquivalentEntries", "GetEquivalentEntries", "Show", "EquivalentEntries"},
    {"GetEntriesByCIRID", "GetEntriesByCIRID", "Show", "EntriesByCIRID"},
};

bool dais_cir_is_bod(const xmlNode *root)
{
    return dais_xml_child(root, "ApplicationArea") != NULL;
}

static const Bod *bod_of(const xmlNode *root)
{
    const char *space = dais_xml_namespace(root);
    for (size_t i = 0; i < G_N_ELEMENTS(BODS); i++)
        if (dais_xml_is(root, BODS[i].name) &&
            (strcmp(space, DAIS_CIR_NAMESPACE) == 0 || strcmp(space, BOD_NAMESPACE) == 0))
            return &BODS[i];
    return NULL;
}

/* A copy brings with it the declarations of the namespaces that it uses. */
static void echo_children(const xmlNode *parent, GString *out)
{
    g_autoptr(xmlDoc) scratch = xmlNewDoc(NULL);
    xmlBuffer *buffer = xmlBufferCreate();
    DAIS_EACH_ELEMENT(child, parent) {
        xmlNode *copy = xmlDocCopyNode(child, scratch, 1);
        xmlNodeDump(buffer, scratch, copy, 0, 0);
        xmlFreeNode(copy);
    }
    g_string_append(out, (const char *)xmlBufferContent(buffer));
    xmlBufferFree(buffer);
}

static void begin(DaisRequest *request, const Bod *bod, const xmlNode *root, bool accepted)
{
    char time[DAIS_TIME_TEXT_SIZE], id[DAIS_ID_TEXT_SIZE];
    request->type = "application/xml; charset=utf-8";
    g_string_printf(
        request->out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s%s xmlns=\"%s\" xmlns:oa=\"" OAGIS
        "\" releaseID=\"1.2.1\" versionID=\"1.0\">"
        "<oa:ApplicationArea><oa:Sender><oa:LogicalID>daisd</oa:LogicalID></oa:Sender>"
        "<oa:CreationDateTime>%s</oa:CreationDateTime><oa:BODID>%s</oa:BODID></oa:ApplicationArea>"
        "<DataArea><oa:%s><oa:OriginalApplicationArea>",
        bod->verb, bod->noun, dais_xml_namespace(root), dais_time_format(dais_time_now(), time),
        dais_id_format(dais_id_random(), id), bod->verb);
    echo_children(dais_xml_child(root, "ApplicationArea"), request->out);
    g_string_append_printf(
        request->out,
        "</oa:OriginalApplicationArea><oa:ResponseCriteria><oa:ResponseExpression "
        "actionCode=\"%s\"/></oa:ResponseCriteria></oa:%s>",
        accepted ? "Accepted" : "Rejected", bod->verb);
}

bool dais_cir_serve_bod(DaisRequest *request, const xmlNode *root, GError **error)
{
    const Bod *bod = bod_of(root);
    if (!bod)
        return dais_xml_fail(root, error, "<%s> in the namespace \"%s\" is not a BOD of CIR",
                             dais_xml_name(root), dais_xml_namespace(root));
    const xmlNode *data = dais_xml_child(root, "DataArea");
    g_auto(DaisCirCall) call = {request->data, dais_xml_child(data, bod->operation)};
    if (!call.element)
        return dais_xml_fail(root, error, "%s has no DataArea with a %s", bod->name,
                             bod->operation);
    g_autoptr(GError) fault = NULL;
    if (!dais_cir_perform(&call, request->caller.role, &fault) && fault->domain != DAIS_CIR_FAULT)
        return dais_passed(g_steal_pointer(&fault), error);

    g_autofree char *when =
        bod->asks ? dais_xml_attribute(xmlFirstElementChild((xmlNode *)data), bod->asks) : NULL;
    if (!bod->verb || g_strcmp0(when, "Never") == 0 ||
        (!fault && g_strcmp0(when, "OnError") == 0)) {
        if (fault)
            g_message("%s from %s was rejected: %s", bod->name, request->caller.name,
                      fault->message);
        request->status = 204;
        return true;
    }
    begin(request, bod, root, !fault);
    g_autofree char *ending = g_strdup_printf("</DataArea></%s%s>\n", bod->verb, bod->noun);
    if (fault)
        dais_cir_write_fault(&call, fault, request->out);
    if (call.hits)
        dais_cir_respond(&call, ending, request);
    else
        g_string_append(request->out, ending);
    return true;
}
