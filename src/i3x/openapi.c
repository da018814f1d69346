/* The OpenAPI description, made from the table of routes. */
#include "i3x/internal.h"

#include <string.h>

/* These texts have ' for ". */

/* The inputs that are not plain strings. */
static const char INPUTS[] =
    "{'elementIds':{'type':'array','items':{'type':'string'}},"
    "'subscriptionIds':{'type':'array','items':{'type':'string'}},"
    "'includeMetadata':{'type':'boolean'},'root':{'type':'boolean'},"
    "'maxDepth':{'type':'integer','minimum':0,'default':1},"
    "'lastSequenceNumber':{'type':'integer','minimum':-1},"
    "'startTime':{'type':'string','format':'date-time'},"
    "'endTime':{'type':'string','format':'date-time'},"
    "'timestamp':{'type':'string','format':'date-time'},"
    "'quality':{'enum':['Good','Uncertain','GoodNoData','Bad']},'value':{},"
    "'updates':{'type':'array','items':{'type':'object','required':['elementId','value'],"
    "'properties':{'elementId':{'type':'string'},'value':{'$ref':'#/components/schemas/VQT'}}}}}";

static const char FRAME[] =
    "{'openapi':'3.1.0','info':{'title':'daisd i3X','version':'" PACKAGE_VERSION "'},"
    "'security':[{'bearer':[]},{'basic':[]}],'paths':{},'components':{"
    "'securitySchemes':{'bearer':{'type':'http','scheme':'bearer'},"
    "'basic':{'type':'http','scheme':'basic'}},'schemas':{"
    "'VQT':{'type':'object','required':['value'],'properties':{'value':{},"
    "'quality':{'enum':['Good','Uncertain','GoodNoData','Bad']},"
    "'timestamp':{'type':'string','format':'date-time'}}},"
    "'Answer':{'type':'object','required':['success'],'properties':{"
    "'success':{'type':'boolean'},'elementId':{'type':'string'},'result':{},"
    "'results':{'type':'array','items':{'$ref':'#/components/schemas/Answer'}},"
    "'responseDetail':{'type':'object','properties':{'title':{'type':'string'},"
    "'status':{'type':'integer'},'detail':{'type':'string'}}}}}}}}";

static const char ANSWERS[] =
    "{'default':{'description':'A result, one for each id, or a failure','content':{"
    "'application/json':{'schema':{'$ref':'#/components/schemas/Answer'}}}}}";

static json_t *parse(const char *text)
{
    g_autofree char *json = g_strdelimit(g_strdup(text), "'", '"');
    return dais_document_parse(json);
}

static json_t *parameter(const char *name, const char *place, bool required, json_t *schema)
{
    return json_pack("{sssssbso}", "name", name, "in", place, "required", required, "schema",
                     schema);
}

static json_t *describe(const DaisRoute *route, const json_t *inputs)
{
    const bool has_body = strcmp(route->method, "GET") != 0;
    json_t *parameters = json_array(), *responses = parse(ANSWERS);
    json_t *operation = json_pack("{sssoso}", "summary", route->summary, "parameters", parameters,
                                  "responses", responses);
    g_autoptr(json_t) members = json_object(), required = json_array();
    g_auto(GStrv) names = g_strsplit(route->inputs, " ", -1);
    for (char **name = names; *name; name++) {
        const bool needed = !g_str_has_suffix(*name, "?");
        json_t *schema = json_object_get(inputs, g_strdelimit(*name, "?", '\0'));
        schema = schema ? json_incref(schema) : dais_schema_for_type(DAIS_TYPE_STRING);
        if (has_body)
            json_object_set_new(members, *name, schema);
        else
            json_array_append_new(parameters, parameter(*name, "query", needed, schema));
        if (needed)
            json_array_append_new(required, json_string(*name));
    }
    if (strchr(route->path, '{'))
        json_array_append_new(parameters, parameter("elementId", "path", true,
                                                    dais_schema_for_type(DAIS_TYPE_STRING)));
    if (has_body)
        json_object_set_new(operation, "requestBody",
                            json_pack("{sbs{s{s{sssOsO}}}}", "required", true, "content",
                                      "application/json", "schema", "type", "object", "properties",
                                      members, "required", required));
    if (route->handle == dais_i3x_stream)
        json_object_set_new(responses, "200",
                            json_pack("{sss{s{}}}", "description", "Arrays of updates", "content",
                                      DAIS_EVENT_STREAM));
    if (route->role == DAIS_ROLE_NONE)
        json_object_set_new(operation, "security", json_array());
    return operation;
}

bool dais_i3x_openapi(DaisRequest *request, GError **error)
{
    g_autoptr(json_t) document = parse(FRAME), inputs = parse(INPUTS);
    json_t *paths = json_object_get(document, "paths");
    json_object_set_new(document, "servers", json_pack("[{ss}]", "url", request->base));
    for (const DaisRoute *route = DAIS_I3X_ROUTES; route->path; route++) {
        g_autofree char *method = g_ascii_strdown(route->method, -1);
        if (!json_object_get(paths, route->path))
            json_object_set_new(paths, route->path, json_object());
        json_object_set_new(json_object_get(paths, route->path), method, describe(route, inputs));
    }
    dais_document_write(document, request->out);
    return true;
}
