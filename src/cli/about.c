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
