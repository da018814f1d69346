#include "isa95/message.h"

#include "base/clock.h"
#include "base/id.h"

#include <string.h>

typedef struct {
    const char *name;
    DaisAction action;
    const char *reply, *option;
} Verb;

static const Verb VERBS[] = {
    {"Get", DAIS_ACTION_GET, "Show"},
    {"Process", DAIS_ACTION_ADD, "Acknowledge", "acknowledgeCode"},
    {"Change", DAIS_ACTION_CHANGE, "Respond", "responseCode"},
    {"Cancel", DAIS_ACTION_REMOVE},
    {"Sync", DAIS_ACTION_PUT},
    {"Show", DAIS_ACTION_PUT},
};

bool dais_is_b2mml(const xmlNode *root)
{
    return dais_version_find(dais_xml_namespace(root)) < DAIS_N_VERSIONS;
}

bool dais_message_is_request(const DaisMessage *message)
{
    return message->verb && !g_str_equal(message->verb, "Show");
}

/* The place of `text` among some words, whatever its case; -1 if it is none of them. */
static int choose(const char *text, const char *const words[3])
{
    g_autofree char *trimmed = g_strstrip(g_strdup(text));
    for (int i = 0; i < 3; i++)
        if (g_ascii_strcasecmp(trimmed, words[i]) == 0)
            return i;
    return -1;
}

static bool read_when(const xmlNode *at, const char *name, const char *text, DaisWhen *when,
                      GError **error)
{
    const int chosen =
        text && *text ? choose(text, (const char *[]){"Never", "OnError", "Always"}) : 0;
    *when = MAX(chosen, 0);
    return chosen >= 0 ||
           dais_xml_fail(at, error, "%s is \"%s\"; use Never, OnError or Always", name, text);
}

static bool read_sync_action(DaisMessage *message, const xmlNode *verb, GError **error)
{
    DAIS_EACH_ELEMENT(criteria, verb) {
        DAIS_EACH_ELEMENT(expression, criteria) {
            g_autofree char *code = dais_xml_attribute(expression, "actionCode");
            if (!dais_xml_is(expression, "ActionExpression"))
                continue;
            const int chosen = code ? choose(code, (const char *[]){"Add", "Change", "Delete"}) : 0;
            if (chosen < 0)
                return dais_xml_fail(expression, error,
                                     "actionCode is \"%s\"; use Add, Change or Delete", code);
            const DaisAction action = DAIS_ACTION_ADD + chosen;
            if (message->action != DAIS_ACTION_PUT && message->action != action)
                return dais_xml_fail(expression, error, "a Sync takes one actionCode, not several");
            message->action = action;
        }
    }
    return true;
}

/* A work alert has no elements for a range of times, so a GET gives it as expressions. */
static void read_range(const DaisMessage *message, const xmlNode *verb)
{
    g_autoptr(GPtrArray) nouns = dais_message_nouns(message);
    DAIS_EACH_ELEMENT(expression, verb) {
        g_autofree char *text = dais_xml_token(expression);
        g_auto(GStrv) parts = g_strsplit(text, "=", 2);
        if (!parts[0] || !parts[1] || !dais_words_have("StartTime EndTime", g_strstrip(parts[0])))
            continue;
        for (guint i = 0; i < nouns->len; i++) {
            DaisElement *asked = nouns->pdata[i];
            if (dais_noun_find(asked->name)->span == DAIS_SPAN_STAMP)
                dais_element_add(asked, dais_element_new(parts[0], g_strstrip(parts[1])))->line =
                    (unsigned)xmlGetLineNo(expression);
        }
    }
}

/* A GET of a wrapper that names nothing asks for all that it can hold. */
static void ask_for_all(DaisElement *wrapper, const DaisForm *form)
{
    DAIS_EACH_CHILD(child, wrapper) {
        if (dais_noun_find(child->name))
            return;
    }
    for (guint i = 0; i < form->slots->len; i++) {
        const char *name = g_array_index(form->slots, DaisSlot, i).name;
        if (dais_noun_find(name))
            dais_element_set_id(dais_element_add(wrapper, dais_element_new(name, NULL)), "*");
    }
}

static bool read_noun(DaisMessage *message, const xmlNode *node, GError **error)
{
    const DaisForm *form = dais_form_of_data(message->version);
    DaisElement *element = dais_element_read(node, form);
    /* A test specification has a longer name inside a wrapper, which senders use here too. */
    if (element->stray && g_str_has_suffix(element->name, "TestSpecification")) {
        g_autofree char *shorter =
            g_strndup(element->name, strlen(element->name) - strlen("ification"));
        xmlNodeSetName((xmlNode *)node, BAD_CAST shorter);
        dais_element_free(element);
        element = dais_element_read(node, form);
    }
    if (!dais_element_is(element, message->noun->name)) {
        dais_element_free(element);
        return dais_xml_fail(node, error, "<%s> has no place in a message about %s",
                             dais_xml_name(node), message->noun->spelling);
    }
    dais_element_add(message->data, element);
    if (!dais_is_wrapper(element->name))
        return true;
    DAIS_EACH_CHILD(child, element) {
        if (child->stray && child->children && !dais_element_is(child, "Any"))
            return dais_element_fail(child, error, DAIS_ERROR_INVALID,
                                     "<%s> is not a noun that daisd takes in %s", child->name,
                                     element->name);
    }
    if (message->action == DAIS_ACTION_GET)
        ask_for_all(element, message->noun->form);
    return true;
}

static void read_area(DaisMessage *message, const xmlNode *area)
{
    if (!area)
        return;
    xmlNodeSetName((xmlNode *)area, BAD_CAST "OriginalApplicationArea");
    message->area = dais_element_read(area, dais_form_of_data(message->version));
    message->sender = dais_element_get(dais_element_child(message->area, "Sender"), "LogicalID");
    message->bodid = dais_element_get(message->area, "BODID");
}

static bool read_data(DaisMessage *message, const Verb *verb, const xmlNode *root, GError **error)
{
    const xmlNode *data = dais_xml_child(root, "DataArea");
    const xmlNode *element = dais_xml_child(data, verb->name);
    if (!element)
        return dais_xml_fail(data ? data : root, error, "<%s> needs a DataArea with <%s> in it",
                             dais_xml_name(root), verb->name);
    g_autofree char *option = verb->option ? dais_xml_attribute(element, verb->option) : NULL;
    if (verb->option && !read_when(element, verb->option, option, &message->reply, error))
        return false;
    DAIS_EACH_ELEMENT(child, data) {
        if (child != element && !read_noun(message, child, error))
            return false;
    }
    if (verb->action == DAIS_ACTION_GET) {
        if (!message->data->children && dais_is_wrapper(message->noun->name))
            ask_for_all(
                dais_element_add(message->data, dais_element_new(message->noun->name, NULL)),
                message->noun->form);
        else if (!message->data->children)
            dais_element_add(message->data, dais_element_new(message->noun->name, NULL))->line =
                (unsigned)xmlGetLineNo(data);
        read_range(message, element);
    }
    if (!message->data->children && dais_message_is_request(message))
        return dais_xml_fail(data, error, "the DataArea has no %s", message->noun->spelling);
    return !g_str_equal(verb->name, "Sync") || read_sync_action(message, element, error);
}

static const DaisSlot *noun_named(DaisVersion version, const char *name)
{
    const DaisSlot *slot = dais_form_slot(dais_form_of_data(version), name);
    return slot && !g_str_has_suffix(name, "ApplicationArea") ? slot : NULL;
}

bool dais_message_read(DaisMessage *message, const xmlNode *root, GError **error)
{
    const char *name = dais_xml_name(root);
    *message = (DaisMessage){dais_version_find(dais_xml_namespace(root)), .action = DAIS_ACTION_PUT,
                             .data = dais_element_new("DataArea", NULL)};
    if (message->version == DAIS_N_VERSIONS) {
        message->version = DAIS_V0600;
        return dais_xml_fail(root, error,
                             "the namespace \"%s\" is not that of B2MML V0401, V05, V0600 or V0700",
                             dais_xml_namespace(root));
    }
    message->noun = noun_named(message->version, name);
    if (message->noun)
        return read_noun(message, root, error);

    read_area(message, dais_xml_child(root, "ApplicationArea"));
    const Verb *verb = VERBS;
    while (verb < VERBS + G_N_ELEMENTS(VERBS) && !g_str_has_prefix(name, verb->name))
        verb++;
    if (verb == VERBS + G_N_ELEMENTS(VERBS))
        return dais_xml_fail(root, error,
                             "<%s> does not start with Get, Process, Change, Cancel or Sync", name);
    const char *code =
        dais_element_get(dais_element_child(message->area, "Sender"), "ConfirmationCode");
    if (!read_when(root, "ConfirmationCode", code, &message->confirm, error))
        return false;
    message->noun = noun_named(message->version, name + strlen(verb->name));
    if (!message->noun)
        return dais_xml_fail(root, error, "\"%s\" is not a noun that daisd takes in B2MML %s",
                             name + strlen(verb->name), dais_version_name(message->version));
    message->verb = verb->name;
    message->action = verb->action;
    message->reply_verb = verb->reply;
    message->reply = verb->action == DAIS_ACTION_GET ? DAIS_WHEN_ALWAYS : DAIS_WHEN_NEVER;
    return read_data(message, verb, root, error);
}

void dais_message_clear(DaisMessage *message)
{
    dais_element_free(message->area);
    dais_element_free(message->data);
}

GPtrArray *dais_message_nouns(const DaisMessage *message)
{
    GPtrArray *nouns = g_ptr_array_new();
    DAIS_EACH_CHILD(top, message->data) {
        if (dais_noun_find(top->name)) {
            g_ptr_array_add(nouns, top);
            continue;
        }
        DAIS_EACH_CHILD(child, top) {
            if (!child->stray && dais_noun_find(child->name))
                g_ptr_array_add(nouns, child);
        }
    }
    return nouns;
}

void dais_message_open(GString *out, DaisVersion version, const char *verb, const char *noun,
                       const char *sender)
{
    char time[DAIS_TIME_TEXT_SIZE], id[DAIS_ID_TEXT_SIZE];
    g_string_append_printf(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%s%s xmlns=\"%s\"",
                           verb, noun, dais_version_namespace(version));
    if (!g_str_equal(verb, "Confirm"))
        g_string_append_printf(out, " releaseID=\"%s\"", dais_version_name(version));
    g_string_append(out, "><ApplicationArea><Sender><LogicalID>");
    dais_xml_append_escaped(out, sender);
    g_string_append_printf(out,
                           "</LogicalID></Sender><CreationDateTime>%s</CreationDateTime>"
                           "<BODID>%s</BODID></ApplicationArea><DataArea>",
                           dais_time_format(dais_time_now(), time),
                           dais_id_format(dais_id_random(), id));
}

void dais_message_close(GString *out, const char *verb, const char *noun)
{
    g_string_append_printf(out, "</DataArea></%s%s>\n", verb, noun);
}

void dais_message_append(GString *out, DaisVersion version, const DaisElement *object,
                         DaisWriteFlags flags)
{
    const char *carrier = dais_noun_carrier(dais_noun_find(object->name), version);
    if (dais_is_wrapper(carrier))
        g_string_append_printf(out, "<%s>", carrier);
    dais_element_write(object, dais_form_of_data(version), flags, out);
    if (dais_is_wrapper(carrier))
        g_string_append_printf(out, "</%s>", carrier);
}
