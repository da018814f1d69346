/* `dais b2mml`: the sender and the user of ISA-95 transactions, against any URL. */
#include "b2mml/post.h"
#include "cli/cli.h"
#include "isa95/message.h"

#include <stdio.h>
#include <string.h>

#define USAGE "usage: dais b2mml send FILE... | get NOUN [ID]"
#define MOST_QUOTED 2000 /* Bytes of a refusal. */

/* The reason in a reply that says Rejected, or NULL. */
static char *rejection_in(const char *xml, size_t length)
{
    g_autoptr(xmlDoc) document = dais_xml_parse(xml, length, NULL);
    const xmlNode *data = dais_xml_child(xmlDocGetRootElement(document), "DataArea");
    const xmlNode *criteria =
        dais_xml_child(xmlFirstElementChild((xmlNode *)data), "ResponseCriteria");
    const xmlNode *expression = dais_xml_child(criteria, "ResponseExpression");
    g_autofree char *code = dais_xml_attribute(expression, "actionCode");
    const xmlNode *reason = dais_xml_child(dais_xml_child(criteria, "ChangeStatus"), "Description");
    return g_strcmp0(code, "Rejected") == 0 ? dais_xml_token(reason ? reason : expression) : NULL;
}

/* Of several parts the first is enough, for they report one outcome. */
static char *rejection_of(const DaisAnswer *answer)
{
    const char *body = answer->body->str;
    if (!g_str_has_prefix(answer->type, "multipart/"))
        return rejection_in(body, answer->body->len);
    const char *start = strstr(body, "\r\n\r\n"), *end = start ? strstr(start + 4, "\r\n--") : NULL;
    return end ? rejection_in(start + 4, (size_t)(end - start - 4)) : NULL;
}

static bool exchange(DaisCli *cli, DaisFetcher *fetcher, const char *what, const char *xml,
                     size_t length)
{
    g_autoptr(GError) error = NULL;
    DaisAnswer answer;
    const char *url = cli->options.url ? cli->options.url : g_getenv("DAIS_B2MML_URL");
    if (!dais_post(fetcher, url ? url : "http://127.0.0.1:8095/isa95", g_getenv("DAIS_TOKEN"), xml,
                   length, &answer, &error))
        return dais_cli_fail(cli, "%s: %s", what, error->message);
    if (answer.status / 100 != 2) {
        g_autofree char *start = g_strndup(answer.body->str, MOST_QUOTED);
        return dais_cli_fail(cli, "%s: HTTP %ld: %s", what, answer.status, g_strstrip(start));
    }
    fwrite(answer.body->str, 1, answer.body->len, stdout);
    g_autofree char *reason = rejection_of(&answer);
    return !reason || dais_cli_fail(cli, "%s: rejected: %s", what, reason);
}

static void send_files(DaisCli *cli, DaisFetcher *fetcher, char **files)
{
    for (; *files && cli->status == DAIS_EXIT_DONE; files++) {
        g_autoptr(GError) error = NULL;
        g_autofree char *xml = NULL;
        size_t length = 0;
        if (g_file_get_contents(g_str_equal(*files, "-") ? "/dev/stdin" : *files, &xml, &length,
                                &error))
            exchange(cli, fetcher, *files, xml, length);
        else
            dais_cli_fail(cli, "%s", error->message);
    }
}

static void get(DaisCli *cli, DaisFetcher *fetcher, const char *name, const char *pattern)
{
    const DaisNoun *noun = dais_noun_find(name);
    const char *release = cli->options.release;
    const bool newest = noun && !dais_version_in(DAIS_V0600, noun->versions);
    const DaisVersion version = release  ? dais_version_find(release)
                                : newest ? DAIS_V0700
                                         : DAIS_V0600;
    if (version == DAIS_N_VERSIONS) {
        cli->status = dais_complain(DAIS_EXIT_USAGE, "--release takes V0401, V05, V0600 or V0700");
        return;
    }
    if (noun ? !dais_version_in(version, noun->versions)
             : !g_str_equal(name, "TransactionProfile")) {
        cli->status = dais_complain(DAIS_EXIT_USAGE, "\"%s\" is not a noun of B2MML %s", name,
                                    dais_version_name(version));
        return;
    }
    const char *carrier = noun ? dais_noun_carrier(noun, version) : name;
    g_autoptr(GString) xml = g_string_new(NULL);
    g_autoptr(DaisElement) asked = dais_element_new(name, NULL);
    dais_element_set_id(asked, pattern ? pattern : "*");
    dais_message_open(xml, version, "Get", carrier, "dais");
    g_string_append(xml, "<Get><Expression/></Get>");
    if (noun)
        dais_message_append(xml, version, asked, 0);
    dais_message_close(xml, "Get", carrier);
    exchange(cli, fetcher, name, xml->str, xml->len);
}

void dais_cli_b2mml(DaisCli *cli)
{
    char **words = cli->arguments;
    g_autoptr(DaisFetcher) fetcher = dais_fetcher_new(NULL, NULL);
    if (g_str_equal(words[0], "send"))
        send_files(cli, fetcher, words + 1);
    else if (g_str_equal(words[0], "get") && g_strv_length(words) <= 3)
        get(cli, fetcher, words[1], words[2]);
    else
        cli->status = dais_complain(DAIS_EXIT_USAGE, USAGE);
}
