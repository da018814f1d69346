// Conditions: how they are raised, acknowledged, disabled and kept; and their homes.
#include "events.hh"

using namespace AE::IO;
using Conditions = AE::SourceCondition::IHome;

static const std::string FLOW = "South/Flow", LEVEL = "North/Tank/Level", HEAT = "North/Tank/Heat";

static Sub::FilterSpec levels_only()
{
    Sub::FilterSpec filter = event_filter();
    filter.high_severity = 999;
    return filter;
}

TEST(alarms, rise_worsen_and_clear)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e, levels_only());
    t.set(LEVEL, 8.5, GOOD, 1000);
    const Event high = in.expect("Level Hi active");
    const SimpleEvent &simple = high.simple_event;
    CHECK(simple.source == t.e.node("/plant/" + LEVEL) && simple.time_stamp == 1000 &&
          simple.severity == 600);
    CHECK(simple.category == t.e.category("/DAIS_CONDITION_CATEGORY/Level"));
    CHECK_TEXT(join({simple.message.in(), simple.category_name.in(),
                     high.condition_event.condition_space_name.in()}),
               "High, Level, Level");
    CHECK(high.condition_event.condition_number == 2 && high.condition_event.ack_required &&
          high.condition_event.active_time == 1000);
    CHECK(high.condition_event.change_specification == (CHANGE_ACTIVE_STATE | CHANGE_ACK_STATE));

    const auto acked = t.e.acknowledge(high);
    CHECK(acked.source_condition_op_state == 7 && acked.active_condition == 2 &&
          acked.last_acknowledge > 0);
    CHECK_TEXT(join({acked.acknowledger_name.in(), acked.comment.in(), acked.ac_logic.in()}),
               "ann, seen, value >= hiLimit");
    CHECK_TEXT(in.expect("Level Hi active acked").tracking_event.actor_name.in(), "ann");

    t.set(LEVEL, 9.5);
    const Event worse = in.expect("Level HiHi active");
    CHECK(worse.condition_event.change_specification ==
          (CHANGE_ACK_STATE | CHANGE_SEVERITY | CHANGE_CONDITION | CHANGE_MESSAGE));
    CHECK(t.e.acknowledge(high).source_condition_op_state == 3);
    Event forged = worse;
    forged.condition_event.active_time++;
    CHECK(t.e.acknowledge(forged).source_condition_op_state == 3);
    forged.simple_event.source = STRANGE_ID;
    CHECK(t.e.acknowledge(forged).source_condition_op_state == 0);

    t.set(LEVEL, 5);
    const Event cleared = in.expect("Level HiHi inactive");
    CHECK_TEXT(in.refreshed(), "Level HiHi inactive");
    t.e.acknowledge(cleared);
    in.expect("Level HiHi inactive acked");
    CHECK_TEXT(in.refreshed(), "");
}

TEST(alarms, report_every_transition_of_one_write)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    const Group group(t.s, Strings(4, "/plant/South/Flow/value"));
    delete group->sync_write(
        group.updates([](CORBA::ULong i) { return of_double(i % 2 ? 50 : 5); }));
    for (const char *summary :
         {"Flow Lo active", "Flow Lo inactive", "Flow Lo active", "Flow Lo inactive"})
        in.expect(summary);
}

TEST(alarms, hold_while_the_quality_is_bad)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    t.set(FLOW, 5);
    in.expect("Flow Lo active");
    t.set(FLOW, 50, DAIS::OPC_QUALITY_COMM_FAILURE);
    const ConditionEvent bad = in.expect("Flow Lo active").condition_event;
    CHECK(bad.change_specification == CHANGE_QUALITY &&
          bad.dais_quality.opc_quality == DAIS::OPC_QUALITY_COMM_FAILURE);
    t.set(FLOW, 50);
    CHECK(in.expect("Flow Lo inactive").condition_event.change_specification ==
          (CHANGE_QUALITY | CHANGE_ACTIVE_STATE));
}

TEST(alarms, do_not_chatter)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    for (const double heat : {80.0, 79.0, 81.0, 75.0, 74.9, 79.0})
        t.set(HEAT, heat);
    t.set("South/Patient", 2);
    t.set("South/Slow", 2);
    in.expect("Heat Hi active");
    in.expect("Heat Hi inactive");
    in.expect("Slow Hi active");
    CHECK_TEXT(in.refreshed(), "Heat Hi inactive, Slow Hi active");
}

TEST(alarms, follow_what_their_logic_reads_elsewhere)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    t.set("North/Tank/Ceiling", 4);
    CHECK(!in.expect("Level Over active acked").condition_event.ack_required);
    t.set("North/Tank/Ceiling", 6);
    in.expect("Level Over inactive acked");
}

TEST(alarms, are_disabled_by_source_or_area)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    t.set(FLOW, 5);
    in.expect("Flow Lo active");
    const AE::ResourceErrors_var errors =
        t.e.sources->disable_conditions(ids({STRANGE_ID, t.e.node("/plant/" + FLOW)}));
    CHECK(errors->length() == 1 && errors.in()[0].err == AE::RES_ERROR_UNKOWN_RESOURCE &&
          errors.in()[0].id == STRANGE_ID);
    in.expect("Flow Lo disabled inactive acked");
    t.set(FLOW, 4);
    CHECK_TEXT(in.refreshed(), "");
    delete t.e.areas->enable_conditions(ids({t.e.areas->get_root()}));
    in.expect("Flow Lo inactive acked");
    in.expect("Flow Lo active");

    delete t.e.areas->disable_conditions(ids({t.e.node("/plant/North")}));
    delete t.e.sources->enable_conditions(ids({t.e.node("/plant/" + HEAT)}));
    const auto state = [&](const std::string &tag) {
        return AE::SourceCondition::Description_var(
                   t.e.conditions->find({t.e.node("/plant/" + tag), t.e.space("Level")}, {}))
            ->source_condition_op_state;
    };
    CHECK(state(LEVEL) == AE::CONDITION_ACKED && state(HEAT) == 5 && state(FLOW) == 3);
}

TEST(alarms, survive_a_crash_and_are_not_raised_twice)
{
    AlarmPlant t({"--durability", "relaxed"});
    Subscriber &before = Subscriber::to(t.e);
    delete t.e.sources->disable_conditions(ids({t.e.node("/plant/South/Slow")}));
    before.event();
    t.set(FLOW, 5);
    t.e.acknowledge(before.expect("Flow Lo active"), "bob");
    before.event();
    t.set(HEAT, 90);
    const Event heat = before.expect("Heat Hi active");
    const std::string log = before.history();
    t.daemon.crash();
    t.daemon.start(AlarmPlant::files());

    const EventSession e(t.daemon.server);
    Subscriber &after = Subscriber::to(e);
    CHECK_TEXT(after.refreshed(), "Flow Lo active acked, Heat Hi active");
    CHECK_TEXT(after.history(), log);
    const auto find = [&](const std::string &tag) {
        return AE::SourceCondition::Description_var(
            e.conditions->find({e.node("/plant/" + tag), e.space("Level")}, {}));
    };
    CHECK_TEXT(find(FLOW)->acknowledger_name.in(), "bob");
    CHECK(find("South/Slow")->source_condition_op_state == AE::CONDITION_ACKED);
    CHECK(e.acknowledge(heat).source_condition_op_state == 7);
}

TEST(alarms, have_areas_sources_and_categories)
{
    const AlarmPlant t;
    const EventSession &e = t.e;
    CHECK(t.daemon.server->supported_functions() == 3);
    CHECK_TEXT(labels(e.areas->find_by_type(e.areas->get_root(), "", {})),
               "plant, North, Tank, South");
    CHECK_TEXT(labels(e.sources->find_by_parent(e.node("/plant/South"), "")),
               "Flow, Patient, Slow");
    CHECK_TEXT(labels(e.sources->find_by_type(NULL_ID, "xpath:engineeringUnit = 'm'", {})),
               "Level");

    const DAIS::ResourceIDs_var mains = e.categories->get_main_category();
    const DAIS::Node::Descriptions_var found = e.categories->find_each(mains);
    CHECK_TEXT(labels_of(found.in(), 3),
               "DAIS_SIMPLE_CATEGORY, DAIS_TRACKING_CATEGORY, DAIS_CONDITION_CATEGORY");
    CHECK_TEXT(labels(e.categories->find_by_parent(mains.in()[2], "")), "Level, Safety");
    CHECK(DAIS::PropertyIDs_var(e.categories->get_event_properties(mains.in()[2]))->length() == 11);
    CHECK(DAIS::PropertyIDs_var(e.categories->get_event_properties(mains.in()[0]))[0].fragment ==
          303);
    CHECK_RAISES(DAIS::Node::IHome::UnknownResourceID,
                 e.categories->get_event_properties(e.node("/plant")));

    const DAIS::ResourceID flow = e.node("/plant/" + FLOW);
    const DAIS::ItemIDs_var items = e.sources->translate_to_item_ids(
        flow, mains.in()[2],
        sequence<DAIS::PropertyIDs>(std::vector<DAIS::ResourceID>{{0, 309}, {0, 308}}));
    CHECK(items.in()[0].resource == flow && items.in()[0].property.fragment == 309 &&
          items.in()[1].resource == NULL_ID);
    CHECK_RAISES(DAIS::Node::IHome::UnknownResourceID,
                 e.sources->translate_to_item_ids(STRANGE_ID, mains.in()[2], {}));
    CHECK_TEXT(DAIS::Property::Description_var(
                   DAIS::Property::IHome_var(e.session->property_home())->find({0, 309}))
                   ->label.in(),
               "loLimit");
    CHECK_RAISES(DAIS::Type::IHome::UnknownResourceID,
                 DAIS::Type::IHome_var(e.session->type_home())->find(STRANGE_ID));
    CHECK_RAISES(DAIS::Server::InvalidView,
                 t.daemon.server->create_alarms_and_events_session_for_view("", "none"));
    CHECK_RAISES(DAIS::Server::DuplicateName,
                 t.daemon.server->create_alarms_and_events_session("panel"));
}

TEST(alarms, have_spaces)
{
    using Home = AE::ConditionSpace::IHome;
    const AlarmPlant t;
    const EventSession &e = t.e;
    const auto names = [](const AE::ConditionSpace::Descriptions_var &spaces) {
        Strings all;
        for (CORBA::ULong i = 0; i < spaces->length(); i++)
            all.emplace_back(spaces.in()[i].name.in());
        return join(all);
    };
    const AE::ConditionSpace::Description_var spill = e.spaces->find(e.space("Spill"));
    const auto &over = spill->conditions[0];
    CHECK(spill->conditions.length() == 1 && over.id_number == 1 && over.severity == 1000);
    CHECK_TEXT(join({spill->descrip.in(), over.name.in(), over.descrip.in()}),
               "Above the ceiling, Over, Spilling");
    CHECK_TEXT(names(e.spaces->find_each(ids({e.space("Spill"), e.space("Level")}))),
               "Spill, Level");
    CHECK_TEXT(names(e.spaces->find_by_source(e.node("/plant/" + LEVEL))), "Level, Spill");
    CHECK_TEXT(names(e.spaces->find_by_source(e.node("/plant/South/Plain"))), "");
    CHECK_TEXT(names(e.spaces->find_by_category(e.category("/DAIS_CONDITION_CATEGORY/Safety"))),
               "Spill");
    CHECK_TEXT(names(e.spaces->find_by_category(e.category("/DAIS_CONDITION_CATEGORY"))),
               "Level, Spill");
    const DAIS::Strings_var given = e.spaces->get_names(ids({STRANGE_ID, spill->id}));
    CHECK_TEXT(join({given.in()[0].in(), given.in()[1].in()}), ", Spill");
    CHECK(e.space("none") == NULL_ID);
    CHECK_RAISES(Home::UnknownResourceID, e.spaces->find(STRANGE_ID));
    CHECK_RAISES(Home::UnknownResourceID, e.spaces->find_each(ids({STRANGE_ID})));
    CHECK_RAISES(Home::UnknownResourceID, e.spaces->find_by_source(STRANGE_ID));
    CHECK_RAISES(Home::UnknownResourceID, e.spaces->find_by_category(STRANGE_ID));
}

TEST(alarms, describe_their_state)
{
    using Description = AE::SourceCondition::Description;
    const AlarmPlant t;
    const AE::SourceCondition::Id flow = {t.e.node("/plant/" + FLOW), t.e.space("Level")},
                                  none = {flow.source, t.e.space("Spill")};
    const auto properties = [](const std::vector<DAIS::ResourceID> &list) {
        return sequence<DAIS::PropertyIDs>(list);
    };
    t.set(FLOW, 5, GOOD, 100);
    t.set(FLOW, 50, GOOD, 200);
    t.set(FLOW, 6, GOOD, 300);
    const auto all = drain<Description, AE::SourceCondition::Descriptions>(
        t.e.conditions->find_each(sequence<AE::SourceCondition::Ids>(std::vector{flow, flow}),
                                  properties({{0, 309}, {0, 300}, {0, 308}})));
    const Description &d = all.at(1);
    CHECK(d.ac_severity == 600 && d.condition_last_active == 300 &&
          d.condition_space_last_inactive == 200 && d.property_values.length() == 2);
    CHECK_TEXT(join({show(d.property_values[0].value), show(d.property_values[1].value)}),
               "double 10, string active, unacknowledged");
    CHECK_RAISES(Conditions::UnknownId, t.e.conditions->find(none, {}));
    CHECK_RAISES(
        Conditions::UnknownId,
        t.e.conditions->find_each(sequence<AE::SourceCondition::Ids>(std::vector{flow, none}), {}));
    CHECK_RAISES(Conditions::UnknownPropertyID,
                 t.e.conditions->find(flow, properties({STRANGE_ID})));
}
