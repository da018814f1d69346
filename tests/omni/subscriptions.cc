// Subscriptions to events: filters, buffering, refresh, history and overflow.
#include "events.hh"

static const std::string FLOW = "South/Flow", LEVEL = "North/Tank/Level", HEAT = "North/Tank/Heat";

static DAIS::ServerItemIdentifications
named(const std::vector<DAIS::ServerItemIdentification> &list)
{
    return sequence<DAIS::ServerItemIdentifications>(list);
}

static Strings tag_paths(unsigned count)
{
    Strings paths;
    for (unsigned i = 0; i < count; i++)
        paths.push_back(Daemon::tag_path(i));
    return paths;
}

TEST(subscriptions, filter_in_every_way)
{
    const AlarmPlant t;
    t.set(FLOW, 5);
    t.set(LEVEL, 7.5);
    t.set(HEAT, 90);
    CHECK(t.e.subscriptions->query_available_filters() == 0x1f);
    Subscriber &in = Subscriber::to(t.e, event_filter(), {false, 0, 0, 0});
    const auto passed = [&](const std::function<void(Sub::FilterSpec &)> &change) {
        Sub::FilterSpec filter = event_filter();
        change(filter);
        in.manager->set_filter(filter);
        in.manager->set_filter(Sub::FilterSpec_var(in.manager->get_filter()));
        return in.history();
    };
    const std::string flow = "Flow Lo active", spill = "Level Over active acked",
                      heat = "Heat Hi active";
    CHECK_TEXT(passed([](auto &) {}), join({flow, spill, heat}));
    CHECK_TEXT(passed([](auto &f) { f.low_severity = 601; }), spill);
    CHECK_TEXT(passed([](auto &f) { f.high_severity = 600; }), join({flow, heat}));
    CHECK(g_pattern_match_simple(" daisd * has started", passed([](auto &f) {
                                                             f.event_format = AE::OPC_SIMPLE_EVENT;
                                                         }).c_str()));
    CHECK_TEXT(passed([](auto &f) {
                   f.source_filter.opc_source_filters().areas = named({by_path("/plant/North")});
               }),
               join({spill, heat}));
    CHECK_TEXT(passed([&](auto &f) {
                   f.source_filter.opc_source_filters().sources =
                       named({by_id({t.e.node("/plant/" + FLOW), NULL_ID})});
               }),
               flow);
    CHECK_TEXT(passed([](auto &f) {
                   f.category_filter.opc_category_filters(
                       named({by_path("/DAIS_CONDITION_CATEGORY/Safety")}));
               }),
               spill);
    CHECK_TEXT(passed([](auto &f) {
                   f.category_filter.opc_category_filters(
                       named({by_path("/DAIS_TRACKING_CATEGORY")}));
               }),
               "");
    CHECK_TEXT(
        passed([](auto &f) { f.category_filter.xpath_category_filter("label != 'Safety'"); }),
        join({flow, heat}));
    CHECK_TEXT(passed([](auto &f) { f.type_filter = ids({STRANGE_ID}); }), "");
    CHECK_TEXT(
        passed([&](auto &f) {
            f.type_filter = ids(
                {DAIS::Node::Description_var(t.s.nodes->find(t.e.node("/plant/" + FLOW)))->type});
        }),
        join({flow, spill, heat}));
    CHECK_TEXT(passed([](auto &f) {
                   f.source_filter.xpath_source_filter("../label = 'Tank' and value > 50");
               }),
               heat);

    CHECK_RAISES(CORBA::BAD_PARAM,
                 passed([](auto &f) { f.source_filter.xpath_source_filter("a | b"); }));
    CHECK_RAISES(CORBA::BAD_PARAM, passed([](auto &f) {
                     f.source_filter.opc_source_filters().areas = named({by_path("/plant/Nort")});
                 }));
    CHECK_RAISES(CORBA::BAD_PARAM, passed([](auto &f) { f.high_severity = 0; }));
    CHECK_TEXT(in.refreshed(), heat);
    CHECK(t.daemon.log().find("column 3") != std::string::npos);
}

TEST(subscriptions, track_writes_with_their_properties)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e, event_filter(AE::OPC_ALL_EVENTS));
    const DAIS::ResourceID value = t.s.item("/plant/South/Flow/value").property;
    const Sub::PropSelection selection = {t.e.category("/DAIS_CONDITION_CATEGORY"),
                                          sequence<DAIS::PropertyIDs>(std::vector<DAIS::ResourceID>{
                                              value, {0, 303}, {0, 305}, {0, 100}})};
    in.manager->select_returned_properties(sequence<Sub::PropSelections>(std::vector{selection}));
    CHECK(Sub::PropSelections_var(in.manager->get_returned_properties())[0].properties.length() ==
          4);
    t.set(FLOW, 5);
    t.set(FLOW, 6);
    const AE::IO::Event write = in.expect("Flow value set to 5");
    CHECK(write.simple_event.event_format == AE::OPC_TRACKING_EVENT &&
          write.simple_event.property_values.length() == 0);
    CHECK_TEXT(write.tracking_event.actor_name.in(), "panel");
    const DAIS::PropertyValues values = in.expect("Flow Lo active").simple_event.property_values;
    CHECK_TEXT(join({show(values[0].value), show(values[1].value), show(values[2].value),
                     show(values[3].value)}),
               "double 5, string /plant/South, string Lo, string l/s");
}

TEST(subscriptions, buffer_and_keep_alive)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e, event_filter(), {true, 3600000, 2, 0});
    for (const double flow : {5, 50, 5})
        t.set(FLOW, flow);
    CHECK_TEXT(in.next().summary(), "Flow Lo active, Flow Lo inactive");
    CHECK(in.manager->set_state({true, 1, 0, 0}).buffer_time == 1);
    CHECK_TEXT(in.next().summary(), "Flow Lo active");
    in.manager->set_state({true, 0, 0, 1});
    CHECK(in.manager->get_state().keep_alive_time == 10);
    const Batch beat = in.next();
    CHECK(beat.events.length() == 0 && !beat.refresh);
}

TEST(subscriptions, are_cloned_inactive_and_destroyed)
{
    const AlarmPlant t;
    Subscriber &first = Subscriber::to(t.e, event_filter(), {true, 0, 5, 0});
    Subscriber &clone = Subscriber::on(first.manager->clone());
    CHECK(CORBA::is_nil(AE::IO::Callback_var(clone.manager->callback())));
    CHECK(!clone.manager->get_state().active && clone.manager->get_state().max_size == 5);
    CHECK_RAISES(CORBA::BAD_INV_ORDER, clone.manager->refresh());
    CHECK_RAISES(CORBA::BAD_INV_ORDER,
                 clone.manager->async_read_history(0, 0, Sub::READ_FORWARDS, 1));
    clone.connect();
    t.set(FLOW, 5);
    first.expect("Flow Lo active");
    first.manager->destroy();
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, first.manager->get_state());
    clone.manager->set_state({true, 0, 0, 0});
    t.set(HEAT, 90);
    clone.expect("Heat Hi active");
}

TEST(subscriptions, refresh_in_parts_and_cancel)
{
    const AlarmPlant t;
    t.set(FLOW, 5);
    t.set(HEAT, 90);
    t.set(LEVEL, 1.5);
    Subscriber &in = Subscriber::to(t.e, event_filter(), {true, 0, 1, 0});
    in.hold(true);
    in.manager->refresh();
    const Batch first = in.next();
    CHECK(first.refresh && !first.last_refresh && first.summary() == "Flow Lo active");
    CHECK_RAISES(Sub::Manager::BusyDueToRefresh, in.manager->refresh());
    CHECK_RAISES(Sub::Manager::BusyDueToRefresh, in.manager->set_filter(event_filter()));
    in.manager->cancel_refresh();
    in.manager->cancel(in.manager->async_read_history(0, 0, Sub::READ_FORWARDS, 9));
    in.hold(false);
    const Batch last = in.next();
    CHECK(last.last_refresh && last.events.length() == 0);
    CHECK_TEXT(in.history(0, 1), "Flow Lo active");
}

TEST(subscriptions, read_history_both_ways)
{
    const AlarmPlant t;
    t.set(FLOW, 5, GOOD, 100);
    t.set(HEAT, 90, GOOD, 200);
    t.set(FLOW, 50, GOOD, 300);
    Subscriber &in = Subscriber::to(t.e);
    CHECK_TEXT(in.history(200), "Heat Hi active, Flow Lo inactive");
    CHECK_TEXT(in.history(200, 5, Sub::READ_BAKWARDS), "Heat Hi active, Flow Lo active");
    CHECK_TEXT(in.history(0, 1, Sub::READ_BAKWARDS), "Flow Lo inactive");
    CHECK_TEXT(in.history(301), "");
}

TEST(subscriptions, get_a_burst_whole_and_in_order)
{
    const unsigned count = 5000;
    const Daemon daemon({Daemon::tag_list(count, ",hi", ",1e6")});
    const Session s(daemon.server);
    const EventSession e(daemon.server);
    Subscriber &in = Subscriber::to(e);
    write_tags(Group(s, tag_paths(count)), 2e6);
    for (unsigned i = 0; i < count; i++)
        in.expect("Tag" + std::to_string(i) + " Hi active");
    in.manager->async_read_history(0, 0, Sub::READ_FORWARDS, 1);
    for (unsigned i = 0; i < count; i++)
        in.expect("Tag" + std::to_string(i) + " Hi active");
    const Batch end = in.next();
    CHECK(end.transaction == 1 && end.events.length() == 0);
}

TEST(subscriptions, are_told_of_an_overflow)
{
    const Daemon daemon({Daemon::tag_list(30, ",hi", ",1e6")}, {"--event-queue", "10"});
    const Session s(daemon.server);
    const EventSession e(daemon.server);
    Subscriber &in = Subscriber::to(e);
    write_tags(Group(s, tag_paths(30)), 2e6);
    CHECK(show(in.event()).find("overflow: 50 events were lost") != std::string::npos);
    for (unsigned i = 20; i < 30; i++)
        in.expect("Tag" + std::to_string(i) + " Hi active");
}
