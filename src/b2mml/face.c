#include "b2mml/face.h"

#include "b2mml/replies.h"
#include "import/decode.h"
#include "isa95/receive.h"

#include <string.h>

#define XML_TYPE "application/xml; charset=utf-8"

static bool is_due(DaisWhen when, const GError *failure)
{
    return when == DAIS_WHEN_ALWAYS || (when == DAIS_WHEN_ON_ERROR && failure);
}

static bool read_body(const DaisRequest *request, DaisMessage *message, GError **error)
{
    g_autofree char *charset = dais_request_charset(request);
    if (charset && !dais_encoding_is_known(charset))
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "1: the charset of the Content-Type is unknown");
    g_autoptr(GBytes) raw = g_bytes_new_static(request->body->str, request->body->len);
    unsigned guessed = 0;
    g_autoptr(GBytes) text = dais_decode(raw, charset, &guessed, error);
    if (text && guessed)
        return dais_fail(error, DAIS_ERROR_INVALID,
                         "%u: the text is not UTF-8; name its encoding in the XML declaration",
                         guessed);
    g_autoptr(xmlDoc) document =
        text ? dais_xml_parse(g_bytes_get_data(text, NULL), g_bytes_get_size(text), error) : NULL;
    if (!document || !dais_message_read(message, xmlDocGetRootElement(document), error))
        return false;
    return dais_message_is_request(message) ||
           dais_xml_fail(xmlDocGetRootElement(document), error,
                         "<%s> is not a transaction; its name must start with Get, Process, "
                         "Change, Cancel or Sync",
                         dais_xml_name(xmlDocGetRootElement(document)));
}

static bool answer_plainly(DaisRequest *request, unsigned status, const GError *failure)
{
    request->status = status;
    request->type = "text/plain; charset=utf-8";
    g_string_append_printf(request->out, "%s\n", failure->message);
    return true;
}

/* A delimiter starts with a carriage return, which our XML has only as &#13;. */
static void write_both(const DaisB2mml *face, const DaisOutcome *outcome, GString *out)
{
    const char *boundary = strchr(face->multipart, '=') + 1;
    g_string_append_printf(out, "--%s\r\nContent-Type: " XML_TYPE "\r\n\r\n", boundary);
    dais_write_reply(outcome, out);
    g_string_append_printf(out, "\r\n--%s\r\nContent-Type: " XML_TYPE "\r\n\r\n", boundary);
    dais_write_confirmation(outcome, out);
    g_string_append_printf(out, "\r\n--%s--\r\n", boundary);
}

static bool transact(DaisRequest *request, GError **error)
{
    const DaisB2mml *face = request->data;
    g_auto(DaisMessage) message = {0};
    g_autoptr(GError) failure = NULL;
    g_autoptr(DaisElement) found = NULL;
    DaisOutcome outcome = {&message, face->sender};
    if (read_body(request, &message, &failure)) {
        if (message.action != DAIS_ACTION_GET && request->caller.role < DAIS_ROLE_WRITE)
            return dais_refuse(error, 403, "%s needs the role write", message.verb);
        found = dais_element_new(message.noun->name, NULL);
        dais_isa95_receive(face->model, &message, found, &outcome.modified, &failure);
    }
    /* The fault is ours, so the sender should try again. */
    if (failure && (failure->code == DAIS_ERROR_STORE || failure->code == DAIS_ERROR_SYSTEM))
        return answer_plainly(request, 503, failure);
    if (failure && g_ascii_isdigit(*failure->message))
        g_prefix_error(&failure, "line ");
    outcome.found = found;
    outcome.failure = failure;

    const bool reply = is_due(message.reply, failure), confirm = is_due(message.confirm, failure);
    request->type = reply && confirm ? face->multipart : XML_TYPE;
    if (reply && confirm)
        write_both(face, &outcome, request->out);
    else if (reply)
        dais_write_reply(&outcome, request->out);
    else if (confirm)
        dais_write_confirmation(&outcome, request->out);
    else if (failure)
        return answer_plainly(request, 400, failure);
    else
        request->status = 204;
    return true;
}

static const DaisRoute ROUTES[] = {
    {"POST", "/isa95", DAIS_ROLE_READ, true, transact, "",
     "Apply or answer an ISA-95 transaction in B2MML", .xml = true},
    {0},
};

void dais_b2mml_mount(DaisHttp *http, DaisB2mml *face)
{
    char boundary[DAIS_ID_TEXT_SIZE];
    g_snprintf(face->multipart, sizeof face->multipart, "multipart/mixed; boundary=%s",
               dais_id_format(dais_id_random(), boundary));
    dais_http_mount(http, "", ROUTES, face);
}
