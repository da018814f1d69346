/* The elements that answer an operation: its response, or its fault. */
#include "cir/call.h"
#include "export/cir.h"

#define FIRST_PIECE ((size_t)256 * 1024) /* An answer that fits is sent whole. */
#define PIECE ((size_t)64 * 1024)

static const char *namespace_of(const DaisCirCall *call)
{
    return call->candidate ? DAIS_CIR_RC_NAMESPACE : DAIS_CIR_NAMESPACE;
}

void dais_cir_write_fault(const DaisCirCall *call, const GError *error, GString *out)
{
    const DaisCirKey *key = dais_cir_edit_culprit(call->edit);
    const char *const members[] = {key->registry, key->category, key->category_source,
                                   key->entry,    key->source,   key->property};
    const char *level = key->property   ? "Property"
                        : key->entry    ? "Entry"
                        : key->category ? "Category"
                                        : "Registry";
    g_string_append_printf(out, "<%s xmlns=\"%s\">", DAIS_CIR_FAULT_NAMES[error->code],
                           namespace_of(call));
    dais_xml_append_element(out, "Description", error->message);
    if (error->code >= DAIS_CIR_REGISTRY_NOT_FOUND) {
        g_string_append_printf(out, "<%sIdentifier>", level);
        for (size_t i = 0; i < G_N_ELEMENTS(members) && members[i]; i++)
            dais_xml_append_element(out, DAIS_CIR_KEY_NAMES[i], members[i]);
        g_string_append_printf(out, "</%sIdentifier>", level);
    }
    g_string_append_printf(out, "</%s>", DAIS_CIR_FAULT_NAMES[error->code]);
}

typedef struct {
    DaisModel *model;
    DaisCirWriter writer;
    GArray *hits;
    DaisPin *pin;
    char *ending;
    size_t piece;
} Stream;

static DaisFlow produce(void *data, GString *out)
{
    Stream *stream = data;
    DAIS_WALK(stream->model);
    const bool more = dais_cir_write(&stream->writer, stream->piece, out);
    stream->piece = PIECE;
    g_string_append(out, more ? "" : stream->ending);
    return more ? DAIS_FLOW_MORE : DAIS_FLOW_END;
}

static void free_stream(void *data)
{
    Stream *stream = data;
    g_array_unref(stream->hits);
    dais_pin_free(stream->pin);
    g_free(stream->ending);
    g_free(stream);
}

void dais_cir_respond(DaisCirCall *call, const char *ending, DaisRequest *request)
{
    const char *name = dais_xml_name(call->element);
    g_autofree char *closing = g_strdup_printf("</%sResponse>%s", name, ending);
    g_string_append_printf(request->out, "<%sResponse xmlns=\"%s\">", name, namespace_of(call));
    if (call->cirid)
        dais_xml_append_element(request->out, "CIRID", call->cirid);
    if (!call->hits) {
        g_string_append(request->out, closing);
        return;
    }
    DaisModel *model = dais_registry_model(call->cir->registry);
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){model,
                       {model, call->hits, call->candidate},
                       g_array_ref(call->hits),
                       g_steal_pointer(&call->pin),
                       g_steal_pointer(&closing),
                       FIRST_PIECE};
    if (produce(stream, request->out) == DAIS_FLOW_MORE)
        dais_request_stream(request, produce, stream, free_stream);
    else
        free_stream(stream);
}
