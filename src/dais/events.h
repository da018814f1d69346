/* What the files of the alarms and events session share. */
#pragma once

#include "alarms/subscription.h"
#include "dais/homes.h"

#define DAIS_EVENTS_PER_CALL 1000
#define DAIS_MAX_EVENT_PROPERTIES 100 /* Returned with one event. */

typedef DAIS_AlarmsAndEvents_Subscription_FilterSpec DaisFilterSpec;
typedef DAIS_AlarmsAndEvents_Subscription_PropSelections DaisSelections;

extern const DaisServantClass dais_subscription_home_class, dais_space_home_class,
    dais_condition_home_class;

static inline DaisAlarms *dais_session_alarms(const DaisSession *session)
{
    return session->server->config.alarms;
}

/* events.c */

/* Adds the values of those properties that the event or its source has. Needs
 * DAIS_READ. Returns about how many bytes they take. */
size_t dais_event_properties(const DaisView *view, const DaisEvent *event,
                             const DAIS_ResourceID *properties, size_t count,
                             DAIS_PropertyValues *values);

/* Takes DAIS_READ. */
DAIS_AlarmsAndEvents_IO_Events *dais_events_to_wire(const DaisView *view, const GPtrArray *events,
                                                    const DaisSelections *selections);

/* The properties that the events of a category can carry, whatever their source. */
DAIS_PropertyIDs *dais_category_properties(const DaisModel *model, DaisNode category);

/* event_filter.c */

/* Raises BAD_PARAM for a bad one. */
DaisEventFilter *dais_filter_from_wire(const DaisView *view, const DaisFilterSpec *spec,
                                       CORBA_Environment *ev);
DaisFilterSpec *dais_filter_spec_copy(const DaisFilterSpec *spec);
DaisSelections *dais_selections_copy(const DaisSelections *selections);
