#include "b2mml/replies.h"

#include "base/clock.h"

#define KEPT                                                                                       \
    "An object existed already. Only new contained elements were added; the stored attributes "    \
    "and elements were kept."

static const char *reason_of(const DaisOutcome *outcome)
{
    return outcome->failure ? outcome->failure->message : outcome->modified ? KEPT : NULL;
}

static const char *reason_code(const GError *failure)
{
    if (!failure)
        return "Exists";
    if (g_error_matches(failure, DAIS_ERROR, DAIS_ERROR_NOT_FOUND))
        return "NotFound";
    return g_error_matches(failure, DAIS_ERROR, DAIS_ERROR_LIMIT) ? "Limit" : "Invalid";
}

static void write_verb(const DaisOutcome *outcome, const char *verb, GString *out)
{
    const DaisMessage *request = outcome->request;
    const char *reason = reason_of(outcome);
    g_string_append_printf(out, "<%s>", verb);
    /* It cannot be sent back without its time. */
    if (dais_element_get(request->area, "CreationDateTime"))
        dais_element_write(request->area, dais_form_of_data(request->version), 0, out);
    else if (request->area) {
        g_autoptr(DaisElement) area = dais_element_copy(request->area);
        char now[DAIS_TIME_TEXT_SIZE];
        dais_element_drop(area, "CreationDateTime");
        dais_element_add(
            area, dais_element_new("CreationDateTime", dais_time_format(dais_time_now(), now)));
        dais_element_write(area, dais_form_of_data(request->version), 0, out);
    }
    g_string_append_printf(out, "<ResponseCriteria><ResponseExpression actionCode=\"%s\">",
                           outcome->failure ? "Rejected"
                           : reason         ? "Modified"
                                            : "Accepted");
    if (reason && request->version == DAIS_V0401)
        dais_xml_append_escaped(out, reason);
    g_string_append(out, "</ResponseExpression>");
    if (reason && request->version != DAIS_V0401) {
        g_string_append(out, "<ChangeStatus>");
        dais_xml_append_element(out, "Description", reason);
        dais_xml_append_element(out, "ReasonCode", reason_code(outcome->failure));
        g_string_append(out, "</ChangeStatus>");
    }
    g_string_append_printf(out, "</ResponseCriteria></%s>", verb);
}

static void write_nouns(const DaisElement *parent, DaisVersion version, GString *out)
{
    DAIS_EACH_CHILD(noun, parent) {
        dais_element_write(noun, dais_form_of_data(version), DAIS_WRITE_FILL, out);
    }
}

static void write_hits(const DaisOutcome *outcome, GString *out)
{
    const DaisMessage *request = outcome->request;
    if (g_str_equal(request->noun->name, "TransactionProfile"))
        dais_write_profile(request->version, out);
    else if (dais_is_wrapper(request->noun->name))
        dais_element_write(outcome->found, dais_form_of_data(request->version), DAIS_WRITE_FILL,
                           out);
    else
        write_nouns(outcome->found, request->version, out);
}

void dais_write_reply(const DaisOutcome *outcome, GString *out)
{
    const DaisMessage *request = outcome->request;
    const char *verb = request->reply_verb, *noun = request->noun->spelling;
    const bool get = request->action == DAIS_ACTION_GET;
    dais_message_open(out, request->version, verb, noun, outcome->sender);
    /* V0401's schema gives this one SHOW the type of its GET, which has no room for an outcome. */
    if (get && request->version == DAIS_V0401 && g_str_equal(noun, "TransactionProfile"))
        g_string_append(out, "<Get/>");
    else
        write_verb(outcome, verb, out);
    if (get && !outcome->failure)
        write_hits(outcome, out);
    else if (!get)
        write_nouns(request->data, request->version, out);
    dais_message_close(out, verb, noun);
}

void dais_write_confirmation(const DaisOutcome *outcome, GString *out)
{
    dais_message_open(out, outcome->request->version, "Confirm", "BOD", outcome->sender);
    write_verb(outcome, "Confirm", out);
    g_string_append(out, "<BOD>");
    if (reason_of(outcome))
        dais_xml_append_element(out, "Description", reason_of(outcome));
    g_string_append(out, "</BOD>");
    dais_message_close(out, "Confirm", "BOD");
}
