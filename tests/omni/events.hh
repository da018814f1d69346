// The harness for alarms and events sessions.
#ifndef EVENTS_HH
#define EVENTS_HH

#include "harness.hh"

namespace Sub = AE::Subscription;

struct EventSession {
    explicit EventSession(DAIS::Server_ptr server, const char *name = "")
        : session(server->create_alarms_and_events_session(name)),
          subscriptions(session->subscription_home()), areas(session->area_home()),
          sources(session->source_home()), spaces(session->condition_space_home()),
          conditions(session->source_condition_home()), categories(session->category_home())
    {
    }

    DAIS::ResourceID node(const std::string &pathname) const
    {
        return DAIS::ResourceIDs_var(sources->get_ids(strings({pathname})))[0];
    }
    DAIS::ResourceID category(const std::string &pathname) const
    {
        return DAIS::ResourceIDs_var(categories->get_ids(strings({pathname})))[0];
    }
    DAIS::ResourceID space(const std::string &name) const
    {
        return DAIS::ResourceIDs_var(spaces->get_ids(strings({name})))[0];
    }

    AE::SourceCondition::Description acknowledge(const AE::IO::Event &event,
                                                 const char *name = "ann") const
    {
        const AE::IO::ConditionEvent &c = event.condition_event;
        const AE::SourceCondition::AcknowledgeSpec spec = {
            {event.simple_event.source, c.condition_space}, c.active_time, c.event_id};
        return AE::SourceCondition::Descriptions_var(conditions->ack_condition(
            name, "seen", sequence<AE::SourceCondition::AcknowledgeSpecs>(std::vector{spec})))[0];
    }

    AE::Session_var session;
    Sub::IHome_var subscriptions;
    AE::Area::IHome_var areas;
    AE::Source::IHome_var sources;
    AE::ConditionSpace::IHome_var spaces;
    AE::SourceCondition::IHome_var conditions;
    AE::Category::IHome_var categories;
};

inline Sub::FilterSpec event_filter(AE::EventFormat formats = AE::OPC_CONDITION_EVENT)
{
    Sub::FilterSpec filter;
    filter.event_format = formats;
    filter.category_filter.opc_category_filters({});
    filter.low_severity = 1;
    filter.high_severity = 1000;
    filter.source_filter.opc_source_filters({});
    return filter;
}

// Such as "Level Hi active acked"; or the source and the message.
inline std::string show(const AE::IO::Event &event)
{
    const AE::IO::ConditionEvent &c = event.condition_event;
    const std::string source = event.simple_event.source_pathname.in();
    std::string text = source.substr(source.rfind('/') + 1) + " ";
    if (event.simple_event.event_format != AE::OPC_CONDITION_EVENT)
        return text + event.simple_event.message.in();
    text += std::string(c.condition_name.in()) + " ";
    text += c.source_condition_op_state & AE::CONDITION_ENABLED ? "" : "disabled ";
    text += c.source_condition_op_state & AE::CONDITION_ACTIVE ? "active" : "inactive";
    return text + (c.source_condition_op_state & AE::CONDITION_ACKED ? " acked" : "");
}

struct Batch {
    AE::IO::Events events;
    bool refresh, last_refresh;
    CORBA::ULong transaction; // Not 0 for history.

    std::string summary() const
    {
        Strings parts;
        for (CORBA::ULong i = 0; i < events.length(); i++)
            parts.push_back(show(events[i]));
        return join(parts);
    }
};

// A subscription and its callback. It lives until the process ends, as a callback may be late.
class Subscriber : public POA_DAIS::AlarmsAndEvents::IO::Callback, public Inbox<Batch>
{
public:
    static Subscriber &to(const EventSession &s, const Sub::FilterSpec &filter = event_filter(),
                          const Sub::State &state = {true, 0, 0, 0})
    {
        Sub::State revised = {};
        Subscriber &made = on(s.subscriptions->create_subscription(state, revised));
        made.manager->set_filter(filter);
        made.connect();
        return made;
    }
    static Subscriber &on(Sub::Manager_ptr manager)
    {
        auto *made = new Subscriber;
        made->manager = manager;
        return *made;
    }
    void connect() { manager->callback(AE::IO::Callback_var(_this())); }

    void on_event(CORBA::Boolean refresh, CORBA::Boolean last,
                  const AE::IO::Events &events) override
    {
        put({events, refresh, last, 0});
    }
    void on_read_complete(const AE::IO::Events &events, CORBA::ULong transaction) override
    {
        put({events, false, false, transaction});
    }

    // The next event, whichever batch it is in.
    AE::IO::Event event()
    {
        for (; taken_ == current_.events.length(); taken_ = 0)
            current_ = next();
        return current_.events[taken_++];
    }
    AE::IO::Event expect(const std::string &summary)
    {
        AE::IO::Event found = event();
        CHECK_TEXT(show(found), summary);
        return found;
    }
    std::string refreshed()
    {
        manager->refresh();
        const Batch batch = next();
        CHECK(batch.refresh && batch.last_refresh);
        return batch.summary();
    }
    std::string history(DAIS::DateTime start = 0, CORBA::ULong count = 0,
                        Sub::ReadDirection direction = Sub::READ_FORWARDS)
    {
        manager->async_read_history(start, count, direction, 7);
        const Batch batch = next();
        CHECK(batch.transaction == 7);
        return batch.summary();
    }

    Sub::Manager_var manager;

private:
    Batch current_ = {};
    CORBA::ULong taken_ = 0;
};

// The plant of alarms.csv and spaces.json, with a session of each kind.
struct AlarmPlant {
    explicit AlarmPlant(const Strings &flags = {})
        : daemon(files(), flags), s(daemon.server, "panel"), e(daemon.server)
    {
    }
    static Strings files()
    {
        const std::string data = g_getenv("DAISD_TEST_DATA");
        return {data + "/alarms.csv", data + "/spaces.json"};
    }
    void set(const std::string &tag, double value, CORBA::ULong quality = GOOD,
             DAIS::DateTime time = 0) const
    {
        CHECK(s.write("/plant/" + tag + "/value", of_double(value), quality, time) == 0);
    }

    Daemon daemon;
    Session s;
    EventSession e;
};

// Sets all of a group's items, in order, in one call.
inline void write_tags(const Group &group, double value)
{
    CHECK(DAIS::ItemErrors_var(group->sync_write(group.updates([&](CORBA::ULong) {
              return of_double(value);
          })))->length() == 0);
}

#endif
