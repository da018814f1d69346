/* A subscription's filter and its selections of properties, as clients give them. */
#include "dais/events.h"

#include <string.h>

enum {
    BY_SOURCES = DAIS_AlarmsAndEvents_Subscription_OPC_SOURCE_FILTER_TYPE,
    BY_SOURCE_XPATH = DAIS_AlarmsAndEvents_Subscription_XPATH_SOURCE_FILTER_TYPE,
    BY_CATEGORIES = DAIS_AlarmsAndEvents_Subscription_OPC_CATEGORY_FILTER_TYPE,
    BY_CATEGORY_XPATH = DAIS_AlarmsAndEvents_Subscription_XPATH_CATEGORY_FILTER_TYPE,
};

/* An id may be that of a node to come. A pathname must name one now, for a slip in
 * it would otherwise hide alarms in silence. */
static bool read_nodes(const DaisView *view, const DAIS_ServerItemIdentifications *list,
                       GHashTable *set, GError **error)
{
    DAIS_WALK(view->model);
    for (CORBA_unsigned_long i = 0; i < list->_length; i++) {
        const DAIS_ServerItemIdentification *given = &list->_buffer[i];
        if (given->_d == DAIS_ITEM_ID) {
            dais_id_set_add(set, dais_id_from_wire(given->_u.item.resource));
            continue;
        }
        const char *pathname = given->_d == DAIS_PATH_NAME ? given->_u.pathname : NULL;
        const DaisNode node = pathname ? dais_view_resolve(view, pathname) : 0;
        if (!node)
            return dais_fail(error, DAIS_ERROR_NOT_FOUND, "no node has the pathname \"%s\"",
                             pathname ? pathname : "");
        dais_id_set_add(set, dais_node_id(view->model, node));
    }
    return true;
}

static bool read_expression(const char *text, DaisExpr **expr, GError **error)
{
    text += g_str_has_prefix(text, "xpath:") ? strlen("xpath:") : 0;
    *expr = *text ? dais_expr_new(text, error) : NULL;
    return *expr || !*text;
}

static bool read_categories(const DaisView *view, const DaisFilterSpec *spec,
                            DaisEventFilter *filter, GError **error)
{
    const DaisView categories = dais_view_of_tree(view->model, DAIS_TREE_EVENTS);
    if (spec->category_filter._d == BY_CATEGORY_XPATH)
        return read_expression(spec->category_filter._u.xpath_category_filter,
                               &filter->category_expr, error);
    return spec->category_filter._d != BY_CATEGORIES ||
           read_nodes(&categories, &spec->category_filter._u.opc_category_filters,
                      filter->categories, error);
}

static bool read_sources(const DaisView *view, const DaisFilterSpec *spec, DaisEventFilter *filter,
                         GError **error)
{
    if (spec->source_filter._d == BY_SOURCE_XPATH)
        return read_expression(spec->source_filter._u.xpath_source_filter, &filter->source_expr,
                               error);
    return spec->source_filter._d != BY_SOURCES ||
           (read_nodes(view, &spec->source_filter._u.opc_source_filters.areas, filter->areas,
                       error) &&
            read_nodes(view, &spec->source_filter._u.opc_source_filters.sources, filter->sources,
                       error));
}

DaisEventFilter *dais_filter_from_wire(const DaisView *view, const DaisFilterSpec *spec,
                                       CORBA_Environment *ev)
{
    if (spec->low_severity > spec->high_severity)
        return dais_raise_system(ev, ex_CORBA_BAD_PARAM,
                                 "set_filter: low_severity is above high_severity");
    g_autoptr(GError) error = NULL;
    g_autoptr(DaisEventFilter) filter = dais_event_filter_new();
    filter->formats = spec->event_format;
    filter->low_severity = spec->low_severity;
    filter->high_severity = spec->high_severity;
    for (CORBA_unsigned_long i = 0; i < spec->type_filter._length; i++)
        dais_id_set_add(filter->types, dais_id_from_wire(spec->type_filter._buffer[i]));
    if (read_categories(view, spec, filter, &error) && read_sources(view, spec, filter, &error))
        return g_steal_pointer(&filter);
    return dais_raise_system(ev, ex_CORBA_BAD_PARAM, "set_filter: %s", error->message);
}

static void copy_identifications(DAIS_ServerItemIdentifications *to,
                                 const DAIS_ServerItemIdentifications *from)
{
    DAIS_SEQUENCE_INIT(DAIS_ServerItemIdentifications, to, from->_length);
    for (CORBA_unsigned_long i = 0; i < from->_length; i++) {
        to->_buffer[i] = from->_buffer[i];
        if (from->_buffer[i]._d == DAIS_PATH_NAME)
            to->_buffer[i]._u.pathname = CORBA_string_dup(from->_buffer[i]._u.pathname);
    }
}

DaisFilterSpec *dais_filter_spec_copy(const DaisFilterSpec *spec)
{
    DaisFilterSpec *copy = DAIS_AlarmsAndEvents_Subscription_FilterSpec__alloc();
    *copy = *spec;
    DAIS_SEQUENCE_COPY(DAIS_ResourceIDs, &copy->type_filter, &spec->type_filter);
    if (spec->category_filter._d == BY_CATEGORY_XPATH)
        copy->category_filter._u.xpath_category_filter =
            CORBA_string_dup(spec->category_filter._u.xpath_category_filter);
    if (spec->category_filter._d == BY_CATEGORIES)
        copy_identifications(&copy->category_filter._u.opc_category_filters,
                             &spec->category_filter._u.opc_category_filters);
    if (spec->source_filter._d == BY_SOURCE_XPATH)
        copy->source_filter._u.xpath_source_filter =
            CORBA_string_dup(spec->source_filter._u.xpath_source_filter);
    if (spec->source_filter._d == BY_SOURCES) {
        copy_identifications(&copy->source_filter._u.opc_source_filters.areas,
                             &spec->source_filter._u.opc_source_filters.areas);
        copy_identifications(&copy->source_filter._u.opc_source_filters.sources,
                             &spec->source_filter._u.opc_source_filters.sources);
    }
    return copy;
}

DaisSelections *dais_selections_copy(const DaisSelections *selections)
{
    DaisSelections *copy =
        DAIS_SEQUENCE_NEW(DAIS_AlarmsAndEvents_Subscription_PropSelections, selections->_length);
    for (CORBA_unsigned_long i = 0; i < selections->_length; i++) {
        copy->_buffer[i].category = selections->_buffer[i].category;
        DAIS_SEQUENCE_COPY(DAIS_PropertyIDs, &copy->_buffer[i].properties,
                           &selections->_buffer[i].properties);
    }
    return copy;
}
