/* Requests to the HTTP faces, from the route onwards. The input is a few requests, parted by
 * form feeds. Each is a line such as "PUT /v1/objects/value", and then its body. */
#include "b2mml/face.h"
#include "cir/cir.h"
#include "fuzz.h"
#include "http/internal.h"
#include "i3x/i3x.h"
#include "isa95/outbox.h"
#include "plant.h"

#include <string.h>

static const char TAGS[] = "path,type,value,min,max,access\n"
                           "t/a,double,1,0,10,\nt/b,uint64,,,,\nt/c,text,x,,,read\n";
static const char MODEL[] =
    "{\"objectTypes\": [{\"elementId\": \"T\", \"namespaceUri\": \"urn:t\", \"schema\": {"
    "\"type\": \"object\", \"required\": [\"on\"], \"properties\": {"
    "\"on\": {\"type\": \"boolean\"}, \"mode\": {\"type\": \"string\", \"enum\": [\"a\", \"b\"]},"
    "\"curve\": {\"type\": \"array\", \"items\": {\"type\": \"number\"}},"
    "\"motor\": {\"type\": [\"object\", \"null\"], \"properties\": {"
    "\"starts\": {\"type\": \"integer\", \"minimum\": 0}}}}}}],"
    "\"namespaces\": [{\"uri\": \"urn:t\"}], \"objects\": [{\"elementId\": \"p\","
    "\"typeElementId\": \"T\", \"relationships\": {\"HasComponent\": \"t/a\"}}]}";

/* These two stand in for libmicrohttpd's connection, and for the disk. */
static const char *content_type;

const char *MHD_lookup_connection_value(struct MHD_Connection *connection, enum MHD_ValueKind kind,
                                        const char *key)
{
    return strcmp(key, "Content-Type") == 0 ? content_type : NULL;
}

bool dais_store_history(DaisStore *store, const DaisHistoryQuery *query, const DaisItem *items,
                        const GPtrArray *tracks, GError **error)
{
    return true;
}

/* Bodies of one common shape have a reader of our own, which must agree with Jansson. */
static bool compare_with_jansson(DaisRequest *request, GError **error)
{
    const GString *body = request->body;
    g_autoptr(json_t) theirs = json_loadb(body->str, body->len, 0, NULL);
    g_autoptr(json_t) as_reals = json_loadb(body->str, body->len, JSON_DECODE_INT_AS_REAL, NULL);
    g_assert_true(json_equal(request->json, theirs ? theirs : as_reals) ||
                  g_str_has_prefix(body->str, "\ufeff"));
    return true;
}

static void check_reader(GString *body)
{
    static const DaisRoute route = {.handle = compare_with_jansson};
    DaisExchange exchange = {.route = &route, .body = body};
    dais_exchange_handle(&exchange);
    g_autoptr(GError) failure = exchange.failure;
    g_autoptr(json_t) theirs = failure ? json_loadb(body->str, body->len, 0, NULL) : NULL;
    g_assert_true(!theirs || strstr(failure->message, "nested more than"));
}

static void check_answer(const DaisRequest *request)
{
    const GString *out = request->out;
    g_assert_true(g_utf8_validate_len(out->str, out->len, NULL));
    if (request->status == MHD_HTTP_NO_CONTENT)
        return;
    if (strstr(request->type, "xml"))
        xmlFreeDoc(fuzz_parse_xml(out->str, out->len));
    if (strstr(request->type, "json")) {
        g_autoptr(json_t) json = json_loadb(out->str, out->len, JSON_DECODE_INT_AS_REAL, NULL);
        if (!json)
            g_error("the answer is not JSON: %s", out->str);
    }
}

static void explain(DaisExchange *exchange)
{
    const GError *failure = exchange->failure;
    DaisRequest *request = &exchange->request;
    if (dais_http_status_of(failure) >= MHD_HTTP_INTERNAL_SERVER_ERROR)
        g_error("the server takes the blame: %s", failure->message);
    if (exchange->route && exchange->route->explain) {
        exchange->route->explain(request, failure);
    } else {
        request->type = "application/json";
        dais_http_write_error(g_string_assign(request->out, "{"), failure);
        g_string_append_c(request->out, '}');
    }
}

static void serve(DaisHttp *http, char *text, size_t size)
{
    char *path = fuzz_split(&text, &size, '\n', NULL);
    const char *method = strsep(&path, " ");
    g_autoptr(GString) out = g_string_new(NULL);
    DaisExchange exchange = {{.status = MHD_HTTP_OK, .type = "application/json", .out = out}, http};
    if (dais_exchange_admit(&exchange, method, path ? path : "", &exchange.failure)) {
        if (exchange.body && text)
            g_string_append_len(exchange.body, text, (gssize)size);
        if (exchange.body && !exchange.route->xml)
            check_reader(exchange.body);
        dais_exchange_handle(&exchange);
    }
    if (exchange.failure)
        explain(&exchange);
    for (DaisFlow flow = DAIS_FLOW_MORE; exchange.produce && flow == DAIS_FLOW_MORE;) {
        g_autoptr(GString) piece = g_string_new(NULL);
        flow = exchange.produce(exchange.source, piece);
        g_string_append_len(out, piece->str, (gssize)piece->len);
    }
    check_answer(&exchange.request);
    if (exchange.release)
        exchange.release(exchange.source);
    if (exchange.body)
        g_string_free(exchange.body, true);
    g_clear_error(&exchange.failure);
    g_free(exchange.request.id);
}

static void serve_each(DaisHttp *http, const char *type, char *text, size_t size)
{
    content_type = type;
    for (int count = 0; text && count < 6; count++) {
        size_t length = 0;
        char *request = fuzz_split(&text, &size, '\f', &length);
        serve(http, request, length);
    }
}

FUZZ(i3x)
{
    g_auto(FuzzPlant) plant = fuzz_plant_new();
    fuzz_load(&plant, TAGS);
    fuzz_load(&plant, MODEL);
    g_autoptr(GArray) mounts = g_array_new(false, false, sizeof(DaisMount));
    DaisHttp http = {.mounts = mounts};
    const DaisI3xConfig config = {.model = plant.model,
                                  .max_ids = 8,
                                  .max_points = 8,
                                  .max_subscriptions = 2,
                                  .queue = 2,
                                  .subscription_idle = 3600 * DAIS_SECOND};
    DaisI3x *i3x = dais_i3x_new(&http, &config, NULL);
    serve_each(&http, "application/json", text, size);
    dais_i3x_free(i3x);
}

/* CIR in SOAP and as BODs, and B2MML. */
FUZZ(xml)
{
    g_auto(FuzzPlant) plant = fuzz_plant_new();
    g_autoptr(GArray) mounts = g_array_new(false, false, sizeof(DaisMount));
    DaisHttp http = {.mounts = mounts};
    DaisCir cir = {plant.registry};
    DaisB2mml b2mml = {plant.model, "daisd"};
    /* Nothing is sent to it: its messages only wait. */
    static const char *const subscribers[] = {"http://localhost/ id=%? version=V0401", NULL};
    g_assert_true(dais_outbox_configure(plant.model, "daisd", (char **)subscribers, NULL));
    const DaisNode before = dais_model_node_end(plant.model);
    dais_cir_mount(&http, &cir);
    dais_b2mml_mount(&http, &b2mml);
    serve_each(&http, "text/xml", text, size);
    if (dais_model_node_end(plant.model) > before)
        fuzz_check_exports(&plant);
}
