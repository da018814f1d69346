/* The routes, and the SOAP envelope in both its versions. */
#include "cir/call.h"
#include "import/decode.h"

#include <string.h>

#define ENDING "</s:Body></s:Envelope>\n"

static bool is_type_of_12(const DaisRequest *request)
{
    return request->content_type &&
           g_ascii_strncasecmp(request->content_type, "application/soap+xml", 20) == 0;
}

static void begin(DaisRequest *request, bool twelve)
{
    request->type = twelve ? "application/soap+xml; charset=utf-8" : "text/xml; charset=utf-8";
    g_string_printf(
        request->out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<s:Envelope xmlns:s=\"%s\"><s:Body>",
        twelve ? DAIS_SOAP12_NAMESPACE : DAIS_SOAP11_NAMESPACE);
}

/* With no `code`, the error says who is to blame. `call` is needed for a fault of CIR. */
static bool write_fault(DaisRequest *request, bool twelve, const char *code,
                        const DaisCirCall *call, const GError *error)
{
    const bool of_cir = error->domain == DAIS_CIR_FAULT, of_http = error->domain == DAIS_HTTP_ERROR;
    const bool of_client = of_cir || dais_http_status_of(error) < 500;
    const char *blame =
        twelve ? (of_client ? "Sender" : "Receiver") : (of_client ? "Client" : "Server");
    request->status = of_http ? (unsigned)error->code : (twelve && of_client && !code ? 400 : 500);
    begin(request, twelve);
    GString *out = request->out;
    g_autofree char *reason = g_utf8_make_valid(error->message, -1);
    g_string_append_printf(out,
                           twelve ? "<s:Fault><s:Code><s:Value>s:%s</s:Value></"
                                    "s:Code><s:Reason><s:Text xml:lang=\"en\">%s"
                                  : "<s:Fault><faultcode>s:%s</faultcode><faultstring>%s",
                           code ? code : blame, g_ascii_isdigit(*reason) ? "line " : "");
    dais_xml_append_escaped(out, reason);
    g_string_append(out, twelve ? "</s:Text></s:Reason>" : "</faultstring>");
    if (of_cir && call) {
        dais_cir_write_fault(call, error, g_string_append(out, twelve ? "<s:Detail>" : "<detail>"));
        g_string_append(out, twelve ? "</s:Detail>" : "</detail>");
    }
    g_string_append(out, "</s:Fault>" ENDING);
    return true;
}

static void explain(DaisRequest *request, const GError *error)
{
    write_fault(request, is_type_of_12(request), NULL, NULL, error);
}

static xmlDoc *parse(const DaisRequest *request, GError **error)
{
    g_autofree char *charset = dais_request_charset(request);
    g_autoptr(GBytes) raw = g_bytes_new_static(request->body->str, request->body->len);
    unsigned guessed = 0;
    if (charset && !dais_encoding_is_known(charset)) {
        g_set_error(error, DAIS_HTTP_ERROR, 415, "the charset \"%s\" is not known", charset);
        return NULL;
    }
    g_autoptr(GBytes) text = dais_decode(raw, charset, &guessed, error);
    g_autoptr(xmlDoc) document =
        text ? dais_xml_parse(g_bytes_get_data(text, NULL), g_bytes_get_size(text), error) : NULL;
    if (!document || !document->intSubset)
        return g_steal_pointer(&document);
    g_set_error(error, DAIS_ERROR, DAIS_ERROR_INVALID, "a message may not have a DTD");
    return NULL;
}

static bool check_headers(const xmlNode *envelope, GError **error)
{
    DAIS_EACH_ELEMENT(header, dais_xml_child(envelope, "Header")) {
        g_autofree char *must = dais_xml_attribute(header, "mustUnderstand");
        /* WS-Addressing says no more than the Body does. */
        if ((g_strcmp0(must, "1") == 0 || g_strcmp0(must, "true") == 0) &&
            !strstr(dais_xml_namespace(header), "/addressing"))
            return dais_xml_fail(header, error, "the header %s is not understood",
                                 dais_xml_name(header));
    }
    return true;
}

static bool serve_envelope(DaisRequest *request, const xmlNode *envelope)
{
    const char *space = dais_xml_namespace(envelope);
    const bool twelve = strcmp(space, DAIS_SOAP12_NAMESPACE) == 0;
    g_autoptr(GError) error = NULL;
    if (!twelve && strcmp(space, DAIS_SOAP11_NAMESPACE) != 0) {
        dais_xml_fail(envelope, &error, "\"%s\" is the namespace of neither SOAP 1.1 nor 1.2",
                      space);
        return write_fault(request, is_type_of_12(request), "VersionMismatch", NULL, error);
    }
    if (!check_headers(envelope, &error))
        return write_fault(request, twelve, "MustUnderstand", NULL, error);
    g_auto(DaisCirCall) call = {request->data,
                                xmlFirstElementChild(dais_xml_child(envelope, "Body"))};
    if (!call.element || xmlNextElementSibling((xmlNode *)call.element))
        dais_xml_fail(envelope, &error, "the Body must hold one operation");
    if (error || !dais_cir_perform(&call, request->caller.role, &error))
        return write_fault(request, twelve, NULL, &call, error);
    begin(request, twelve);
    dais_cir_respond(&call, ENDING, request);
    return true;
}

static bool post(DaisRequest *request, GError **error)
{
    g_autoptr(xmlDoc) document = parse(request, error);
    const xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    if (!root)
        return false;
    if (dais_xml_is(root, "Envelope"))
        return serve_envelope(request, root);
    return dais_cir_is_bod(root)
               ? dais_cir_serve_bod(request, root, error)
               : dais_xml_fail(root, error, "<%s> is neither a SOAP envelope nor a BOD",
                               dais_xml_name(root));
}

void dais_cir_mount(DaisHttp *http, DaisCir *cir)
{
    static const DaisRoute routes[] = {
        {"POST", "/cir", DAIS_ROLE_READ, true, post, .xml = true, .explain = explain},
        {"GET", "/cir", DAIS_ROLE_READ, false, dais_cir_serve_wsdl},
        {0},
    };
    dais_http_mount(http, "", routes, cir);
}
