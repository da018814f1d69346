/* status, views and types: what the server says of itself. */
#include "base/json_out.h"
#include "cli/cli.h"

#include <stdio.h>
#include <string.h>

static void print_fact(GString *json, const char *key, const char *title, DaisValue value)
{
    g_autoptr(GString) line = g_string_new(NULL);
    g_string_printf(line, "%-11s", title);
    dais_value_format(value, line);
    if (json)
        dais_json_value(json, key, value);
    else
        dais_print_line(line->str);
    dais_value_clear(&value);
}

static DaisValue whole_seconds(DaisTime time)
{
    return (DaisValue){DAIS_TYPE_TIME, {.bits = time - time % DAIS_TIME_SECOND}};
}

static void print_mirror(GString *json, const Daisd_Mirror *mirror)
{
    if (json) {
        dais_json_open(json, NULL, '{');
        dais_json_string(json, "name", mirror->name);
        dais_json_string(json, "url", mirror->url);
        dais_json_string(json, "state", mirror->state);
        dais_json_time(json, "since", mirror->since);
        dais_json_value(json, "lag", dais_value_double(mirror->lag));
        dais_json_integer(json, "objects", mirror->objects);
        dais_json_string(json, "lastError", *mirror->last_error ? mirror->last_error : NULL);
        dais_json_close(json, '}');
        return;
    }
    char since[DAIS_TIME_TEXT_SIZE];
    g_autofree char *line = g_strdup_printf(
        "%s: %s since %s, %u objects, lag %.3f s, from %.80s", mirror->name, mirror->state,
        dais_time_format(whole_seconds(mirror->since).as.bits, since), mirror->objects, mirror->lag,
        mirror->url);
    print_fact(NULL, NULL, "Mirror", dais_value_string(line));
    g_autofree char *error = g_strconcat("last error: ", mirror->last_error, NULL);
    if (*mirror->last_error)
        print_fact(NULL, NULL, "", dais_value_string(error));
}

/* Another vendor's server has none to show. */
static void print_mirrors(DaisCli *cli, GString *json)
{
    g_auto(CORBA_Environment) ignored = {0};
    DAIS_RELEASED CORBA_Object admin = dais_cli_inspect(cli, &ignored);
    DAIS_OWNED Daisd_Mirrors *mirrors = admin ? Daisd_Admin_list_mirrors(admin, &ignored) : NULL;
    if (json)
        dais_json_open(json, "mirrors", '[');
    for (guint i = 0; mirrors && i < mirrors->_length; i++)
        print_mirror(json, &mirrors->_buffer[i]);
    if (json)
        dais_json_close(json, ']');
}

void dais_cli_status(DaisCli *cli)
{
    static const char *const states[] = {"running", "failed", "not configured", "suspended",
                                         "test"};
    static const char *const functions[] = {"none", "data access", "alarms and events",
                                            "data access, alarms and events"};
    DAIS_OWNED DAIS_ServerStatus *status = DAIS_Server__get_status(cli->server, &cli->ev);
    const unsigned supported =
        status ? DAIS_Server__get_supported_functions(cli->server, &cli->ev) : 0;
    if (!status || !dais_cli_ok(cli))
        return;
    g_autoptr(GString) json = cli->options.json ? g_string_new("{") : NULL;
    g_autofree char *version = g_strdup_printf("%u.%u.%u", status->major_version,
                                               status->minor_version, status->build_number);
    print_fact(json, "vendor", "Server", dais_value_string(status->vendor_info));
    print_fact(json, "version", "Version", dais_value_string(version));
    print_fact(json, "state", "State", dais_value_string(states[status->server_state]));
    print_fact(json, "startTime", "Started", whole_seconds(status->start_time));
    print_fact(json, "currentTime", "Time", whole_seconds(status->current_time));
    print_fact(json, "sessions", "Sessions", dais_value_int64(status->session_count));
    print_fact(json, "functions", "Functions", dais_value_string(functions[supported & 3]));
    print_mirrors(cli, json);
    if (json)
        printf("%s}\n", json->str);
}

void dais_cli_views(DaisCli *cli)
{
    DAIS_OWNED DAIS_Strings *views = DAIS_Server_find_views(cli->server, &cli->ev);
    g_autoptr(GString) json = g_string_new("[");
    for (guint i = 0; views && i < views->_length; i++) {
        dais_json_string(json, NULL, views->_buffer[i]);
        if (!cli->options.json)
            dais_print_line(views->_buffer[i]);
    }
    if (views && cli->options.json)
        printf("%s]\n", json->str);
}

static void add_properties(DaisCli *cli, const DAIS_Type_Description *type, DaisOutput *output)
{
    DAIS_OWNED DAIS_Property_Descriptions *found =
        DAIS_Property_IHome_find_by_type(cli->properties, &type->id, &cli->ev);
    for (guint i = 0; found && i < found->_length; i++) {
        const DAIS_Property_Description *property = &found->_buffer[i];
        dais_output_text(output, type->label);
        dais_output_text(output, property->label);
        dais_output_text(output, dais_type_name((DaisType)property->canonical_data_type));
        dais_output_text(output, property->descrip);
        dais_output_id(output, dais_id_from_wire(property->id));
    }
}

void dais_cli_types(DaisCli *cli)
{
    static const DaisColumn of_types[] = {
        {"label", "TYPE"}, {"description", "DESCRIPTION"}, {"id", NULL}, {"schema", NULL}, {0}};
    static const DaisColumn of_properties[] = {{"type", "TYPE"},
                                               {"label", "PROPERTY"},
                                               {"dataType", "DATA TYPE"},
                                               {"description", "DESCRIPTION"},
                                               {"id", NULL},
                                               {0}};
    const char *wanted = cli->arguments[0];
    CORBA_Object types =
        DAIS_Type_IHome_find_by_schema(cli->types, &(DAIS_ResourceID){0}, &cli->ev);
    if (!types)
        return;
    g_autoptr(DaisOutput) output = dais_cli_output(cli, wanted ? of_properties : of_types);
    bool found = !wanted;
    DAIS_WIRE_EACH(DAIS_Type, Description, type, types, &cli->ev) {
        if (!wanted) {
            dais_output_text(output, type->label);
            dais_output_text(output, type->descrip);
            dais_output_id(output, dais_id_from_wire(type->id));
            dais_output_id(output, dais_id_from_wire(type->schema));
        } else if (strcmp(type->label, wanted) == 0) {
            found = true;
            add_properties(cli, type, output);
        }
    }
    if (!found && dais_cli_ok(cli))
        dais_cli_fail(cli, "%s: no such type; `dais types` lists them", wanted);
}
