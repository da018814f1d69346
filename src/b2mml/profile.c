/* The transaction profile, made from the table of nouns. */
#include "b2mml/replies.h"

static const struct {
    const char *code;
    DaisAction action;
    bool pushed;
} VERBS[] = {
    {"GET", DAIS_ACTION_GET},
    {"PROCESS", DAIS_ACTION_ADD, true},
    {"CHANGE", DAIS_ACTION_CHANGE, true},
    {"CANCEL", DAIS_ACTION_REMOVE, true},
    {"SYNC ADD", DAIS_ACTION_ADD},
    {"SYNC CHANGE", DAIS_ACTION_CHANGE},
    {"SYNC DELETE", DAIS_ACTION_REMOVE},
};

/* Where one version has a code of its own. */
static const struct {
    DaisVersion version;
    const char *noun, *code;
} ODD_CODES[] = {
    {DAIS_V0401, "EquipmentCapabilityTestSpec", "CAPABILITY TEST"},
    {DAIS_V0401, "MaterialTestSpec", "QA TEST"},
    {DAIS_V0600, "WorkflowSpecification", "WORK FLOW SPECIFICATION"},
    {DAIS_V0600, "ResourceNetworkConnectionType", "RESOURCE NETWORK CONNECTION INFORMATION"},
};

static const char *code_of(const DaisNoun *noun, DaisVersion version)
{
    for (size_t i = 0; i < G_N_ELEMENTS(ODD_CODES); i++)
        if (ODD_CODES[i].version == version && g_str_equal(ODD_CODES[i].noun, noun->name))
            return ODD_CODES[i].code;
    return noun->code;
}

static void write_flag(GString *out, const char *name, bool truth)
{
    g_string_append_printf(out, "<%s>%s</%s>", name, truth ? "true" : "false", name);
}

static void write_action(const DaisNoun *noun, size_t verb, DaisVersion version, GString *out)
{
    const DaisAction action = VERBS[verb].action;
    const bool pushed = VERBS[verb].pushed;
    const bool picks = action == DAIS_ACTION_GET || action == DAIS_ACTION_REMOVE;
    const bool is_object = dais_noun_find(noun->name) != NULL;
    g_string_append_printf(out,
                           "<SupportedAction releaseID=\"%s\"><ID>%s %s</ID><TransactionVerb>%s"
                           "</TransactionVerb><TransactionNoun>%s</TransactionNoun>",
                           dais_version_name(version), VERBS[verb].code, noun->name,
                           VERBS[verb].code, code_of(noun, version));
    write_flag(out, pushed ? "InformationSender" : "InformationUser", true);
    write_flag(out, pushed ? "InformationReceiver" : "InformationProvider", true);
    write_flag(out, "ObjectWildcardSupported",
               is_object && (picks || (action == DAIS_ACTION_CHANGE &&
                                       dais_noun_changes_by_wildcard(noun))));
    write_flag(out, "PropertyWildcardSupported",
               is_object && picks && noun->family == DAIS_FAMILY_RESOURCE);
    g_string_append(out, "</SupportedAction>");
}

void dais_write_profile(DaisVersion version, GString *out)
{
    g_string_append_printf(
        out,
        "<TransactionProfile releaseID=\"%s\"><ID>daisd</ID><Description>daisd " PACKAGE_VERSION
        ", ISA-95 Part 5 (2013)</Description>",
        dais_version_name(version));
    for (const DaisNoun *noun = DAIS_NOUNS; noun->name; noun++)
        for (size_t verb = 0;
             dais_version_in(version, noun->versions) && verb < G_N_ELEMENTS(VERBS); verb++)
            write_action(noun, verb, version, out);
    write_action(&(DaisNoun){"TransactionProfile", .code = "TRANSACTION PROFILE"}, 0, version, out);
    g_string_append(out, "</TransactionProfile>");
}
