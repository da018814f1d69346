// The Node, Type, Property and Item homes, and their iterators.
#include "harness.hh"

using NodeHome = DAIS::Node::IHome;
using ItemHome = DA::Item::IHome;

static DAIS::ResourceID type_of(const Session &s, const char *pathname)
{
    return DAIS::Node::Description_var(s.nodes->find(s.node(pathname)))->type;
}

static bool speaks_utf8()
{
    return g_strcmp0(g_getenv("DAISD_TEST_GIOP"), "1.0") != 0;
}

TEST(nodes, are_described)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::ResourceID root = s.nodes->get_root(), tank = s.node("/plant/Tank%201");
    const DAIS::ResourceID level = s.node("/plant/Tank 1/Level");
    const DAIS::Node::Description_var top = s.nodes->find(root);
    CHECK(top->parent == NULL_ID && !top->is_leaf && s.node("/") == root);

    DAIS::Node::Descriptions_var both = s.nodes->find_each(ids({level, tank}));
    CHECK(both[0].id == level && both[0].parent == tank && both[0].is_leaf && !both[1].is_leaf);
    CHECK_TEXT(both[0].descrip.in(), "Level of tank 1");
    CHECK_TEXT(labels_of(both.in(), 2), "Level, Tank 1");
    CHECK_RAISES(NodeHome::UnknownResourceID, s.nodes->find(STRANGE_ID));
    CHECK_RAISES(NodeHome::UnknownResourceID, s.nodes->find_each(ids({tank, STRANGE_ID})));
}

TEST(nodes, have_pathnames)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Strings encoded = {"/", "/plant/Pump~p2", "/plant/Pump/a%2Fb%20100%25",
                             "/plant/K%C3%BChler/%E6%B8%A9%E5%BA%A6",
                             "/cir/Main/Site/Asset/EMS/LT-1"};
    for (const std::string &pathname : encoded) {
        DAIS::Strings_var back =
            s.nodes->get_pathnames(ids({STRANGE_ID, s.node(pathname), NULL_ID}));
        CHECK_TEXT(join({back[0].in(), back[1].in(), back[2].in()}), ", " + pathname + ", ");
    }
    CHECK(s.node("/plant/Kühler") == s.node("/plant/K%c3%bchler") &&
          !(s.node("/plant/Kühler") == NULL_ID));
    for (const char *unknown :
         {"", "/nowhere", "/plant//Tank 1", "/plant/Tank 1%00", "/plant/%", "/daisd"})
        CHECK(s.node(unknown) == NULL_ID);
}

TEST(nodes, are_found_by_parent_and_type)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::ResourceID plant = s.node("/plant"), analog = type_of(s, "/plant/Tank 1/Level");
    CHECK_TEXT(labels(s.nodes->find_by_parent(NULL_ID, "")), "cir, isa95, plant");
    CHECK_TEXT(labels(s.nodes->find_by_parent(plant, "")),
               "Kühler, Pump, Pump~p2, Tank 1, Tank 2, Wide");
    CHECK_TEXT(labels(s.nodes->find_by_type(s.node("/plant/Pump"), "", {})), "a/b 100%");
    CHECK_TEXT(labels(s.nodes->find_by_type(plant, "*Tank*", ids({analog}))),
               "Level, Empty, Free, Level");
    CHECK_TEXT(
        labels(s.nodes->find_by_type(
            NULL_ID, "", ids({type_of(s, "/plant/Pump"), type_of(s, "/plant/Tank 1/Open")}))),
        "Pump, Pump~p2, Open");
    CHECK_RAISES(NodeHome::UnknownResourceID, s.nodes->find_by_parent(STRANGE_ID, ""));
    CHECK_RAISES(NodeHome::UnknownResourceID, s.nodes->find_by_type(STRANGE_ID, "", {}));
    CHECK_RAISES(NodeHome::UnkownTypeID, s.nodes->find_by_type(plant, "", ids({analog, plant})));
}

TEST(nodes, are_filtered_by_pattern)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::ResourceID plant = s.node("/plant");
    const std::pair<const char *, const char *> table[] = {
        {"/plant/Tank #", "Tank 1, Tank 2"},
        {"/plant/Tank%20[!1]", "Tank 2"},
        {"*/[P-S]???", "Pump"},
        {"/plant/K?hler", "Kühler"},
        {"*%c3%bc*", "Kühler"},
        {"Tank*", ""},
        {"*tank*", ""},
    };
    for (const auto &[pattern, expected] : table)
        CHECK_TEXT(labels(s.nodes->find_by_parent(plant, pattern)), expected);
    std::string hostile;
    for (int i = 0; i < 500; i++)
        hostile += "*a";
    CHECK_TEXT(labels(s.nodes->find_by_type(NULL_ID, hostile.c_str(), {})), "");
    for (const std::string &bad : Strings{"[a-z", "[z-a]", "[", std::string(1024, 'a')}) {
        CHECK_RAISES(NodeHome::InvalidFilter, s.nodes->find_by_parent(plant, bad.c_str()));
        CHECK_RAISES(NodeHome::InvalidFilter, s.nodes->find_by_type(plant, bad.c_str(), {}));
    }
}

TEST(text, reaches_latin1_clients_with_question_marks)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const auto found = drain_nodes(s.nodes->find_by_parent(s.node("/plant/Kühler"), ""));
    CHECK_TEXT(found.at(0).label.in(), speaks_utf8() ? "温度" : "??");
    CHECK_TEXT(found.at(0).descrip.in(), speaks_utf8() ? "Température € 温度" : "Température ? ??");
    const char *text = speaks_utf8() ? "ü 温 😀" : "ü";
    CHECK(s.write("/plant/Tank 1/Note/value", of_text(text)) == 0);
    CHECK_TEXT(s.read("/plant/Tank 1/Note/value").value.string_value(), text);
}

template <typename Batch, typename Iterator>
static void check_iterator(Iterator *raw, CORBA::ULong total)
{
    const auto iterator = owned(raw);
    typename Batch::_var_type batch;
    CHECK(iterator->max_left() == total);
    CHECK(iterator->next_n(0, batch.out()) && batch->length() == 0);
    CHECK(iterator->next_n(1, batch.out()) && batch->length() == 1);
    const auto copy = owned(iterator->clone());
    CHECK(!iterator->next_n(total - 1, batch.out()) && batch->length() == total - 1);
    CHECK(!iterator->next_n(5, batch.out()) && batch->length() == 0 && iterator->max_left() == 0);
    iterator->reset();
    CHECK(!iterator->next_n(0xffffffff, batch.out()) && batch->length() == total);
    iterator->destroy();
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, iterator->max_left());
    CHECK(!copy->next_n(total, batch.out()) && batch->length() == total - 1);
}

TEST(iterators, step_reset_clone_and_end)
{
    const Daemon daemon;
    const Session s(daemon.server), schemas(daemon.server, "", "schema");
    const Group group(s, {"/plant/Tank 1/Level/value", "/plant/Tank 2/Level/value"});
    check_iterator<DAIS::Node::Descriptions>(s.nodes->find_by_parent(s.node("/plant"), ""), 6);
    check_iterator<DAIS::Type::Descriptions>(s.types->find_by_schema(schemas.node("/Test")), 2);
    check_iterator<DA::Item::Descriptions>(
        s.items->find_by_parent(s.node("/plant/Pump"), "", 0, DAIS::READ_AND_WRITEABLE), 4);
    check_iterator<DA::GroupEntry::DetailedDescriptions>(group->create_group_entry_iterator(), 2);
}

TEST(iterators, keep_replies_small)
{
    const Daemon daemon({Daemon::tag_list(5000, ",description", "," + std::string(1000, 'd'))});
    const Session s(daemon.server);
    const DAIS::Node::Iterator_var all = s.nodes->find_by_type(s.node("/plant"), "*Tag*", {});
    CORBA::ULong total = 0;
    for (bool more = true; more;) {
        DAIS::Node::Descriptions_var batch;
        more = all->next_n(1000000, batch.out());
        cdrCountingStream bytes(omni::omniCodeSet::getTCS_C(omni::omniCodeSet::ID_UTF_8, {1, 2}),
                                nullptr);
        batch.in() >>= bytes;
        CHECK(batch->length() > 0 && bytes.total() < 1000000);
        total += batch->length();
    }
    CHECK(total == 5000);
}

TEST(types, are_nodes_of_the_schema_view)
{
    const Daemon daemon;
    const Session s(daemon.server), schemas(daemon.server, "", "schema");
    const DAIS::ResourceID pump = type_of(s, "/plant/Pump"), schema = schemas.node("/Test");
    const DAIS::Type::Description_var type = s.types->find(pump);
    CHECK(type->id == schemas.node("/Test/Pump") && type->schema == schema);
    CHECK_TEXT(join({type->label.in(), type->descrip.in()}), "Pump, Moves water");
    CHECK(type->aggregated_types.length() == 1 &&
          type->aggregated_types[0] == schemas.node("/Test/Sensor"));
    CHECK(schemas.node("/Test/Pump/speed") == s.item("/plant/Pump/speed").property);
    CHECK_TEXT(labels(schemas.nodes->find_by_parent(NULL_ID, "")), "CIR Main, Test, daisd");
    CHECK_RAISES(NodeHome::UnknownResourceID, schemas.nodes->find(s.node("/plant")));
    CHECK_RAISES(NodeHome::UnknownResourceID, s.nodes->find(pump));

    const auto all =
        drain<DAIS::Type::Description, DAIS::Type::Descriptions>(s.types->find_by_schema(NULL_ID));
    CHECK_TEXT(labels_of(all, 5), "Asset, Pump, Sensor, Analog, Boolean");
    CHECK_RAISES(DAIS::Type::IHome::UnknownResourceID, s.types->find(schema));
    CHECK_RAISES(DAIS::Type::IHome::UnknownResourceID, s.types->find_by_schema(pump));
}

TEST(properties, are_found_four_ways)
{
    using Unknown = DAIS::Property::IHome::UnknownResourceID;
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::Property::Description_var unit = s.properties->find({0, 100});
    CHECK(std::string(unit->label) == "engineeringUnit" &&
          unit->canonical_data_type == DAF::STRING_TYPE);
    DAIS::Property::Descriptions_var found =
        s.properties->find_each(sequence<DAIS::PropertyIDs>(std::vector<DAIS::PropertyID>{
            {0, 103}, {0, 102}, s.item("/plant/Wide/Signed/value").property}));
    CHECK_TEXT(labels_of(found.in(), found->length()), "minValue, maxValue, value");
    CHECK(found[0].canonical_data_type == DAF::DOUBLE_TYPE &&
          found[2].canonical_data_type == DAF::INT_TYPE);
    found = s.properties->find_by_node(s.node("/plant/Tank 1/Level"));
    CHECK_TEXT(labels_of(found.in(), found->length()),
               "value, engineeringUnit, description, minValue, maxValue, Vendor");
    found = s.properties->find_by_type(type_of(s, "/plant/Tank 1/Level"));
    CHECK_TEXT(labels_of(found.in(), found->length()),
               "Vendor, value, engineeringUnit, description, maxValue, minValue");
    CHECK_RAISES(Unknown, s.properties->find(s.node("/plant")));
    CHECK_RAISES(Unknown,
                 s.properties->find_each(sequence<DAIS::PropertyIDs>(std::vector{STRANGE_ID})));
    CHECK_RAISES(Unknown, s.properties->find_by_node(STRANGE_ID));
    CHECK_RAISES(Unknown, s.properties->find_by_type(s.node("/plant")));
}

TEST(items, are_described)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::ItemID level = s.item("/plant/Tank%201/Level/value"),
                       strange = {level.resource, STRANGE_ID};
    const DA::Item::Description_var one = s.items->find(level);
    CHECK(one->id.resource == s.node("/plant/Tank 1/Level") &&
          one->access_rights == DAIS::READ_AND_WRITEABLE);
    CHECK(show(one->value) == "double 5" && one->dais_quality.opc_quality == GOOD &&
          one->time_stamp > 0);

    const auto wanted = sequence<DAIS::ItemIDs>(std::vector{s.item("/plant/Pump/curve"),
                                                            s.item("/plant/Pump/motor.current"),
                                                            s.item("/plant/Pump~p2/running")});
    DA::Item::Descriptions_var found = s.items->find_each(wanted);
    CHECK_TEXT(join({show(found[0].value), show(found[1].value), show(found[2].value)}),
               "string [1,2.5], double 3.5, boolean false");
    CHECK(found[2].dais_quality.opc_quality == 0);
    DAIS::Strings_var names =
        s.items->get_pathnames(sequence<DAIS::ItemIDs>(std::vector{strange, level}));
    CHECK_TEXT(join({names[0].in(), names[1].in()}), ", /plant/Tank%201/Level/value");
    CHECK(s.item("/plant/Tank 1/Level").resource == NULL_ID && s.item("value").property == NULL_ID);
    CHECK(DAIS::Strings_var(s.items->get_access_paths(level))->length() == 0);
    CHECK_RAISES(ItemHome::UnknownItemID, s.items->find(strange));
    CHECK_RAISES(ItemHome::UnknownItemID,
                 s.items->find_each(sequence<DAIS::ItemIDs>(std::vector{level, strange})));
    CHECK_RAISES(ItemHome::UnknownItemID, s.items->get_access_paths(strange));
}

TEST(items, are_filtered)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::ResourceID level = s.node("/plant/Tank 1/Level"), tank = s.node("/plant/Tank 1");
    const auto all = DAIS::READ_AND_WRITEABLE;
    CHECK_TEXT(labels(s.items->find_by_parent(level, "", 0, all)),
               "Vendor, description, engineeringUnit, maxValue, minValue, value");
    CHECK_TEXT(labels(s.items->find_by_parent(level, "*/m*Value", 0, all)), "maxValue, minValue");
    CHECK_TEXT(labels(s.items->find_by_parent(level, "", DAF::DOUBLE_TYPE, DAIS::WRITEABLE)),
               "value");
    CHECK_TEXT(labels(s.items->find_by_parent(tank, "", 0, all)), "");
    CHECK_TEXT(labels(s.items->find_by_type(tank, {}, "", DAF::INT_TYPE, all)), "value, value");
    CHECK_TEXT(labels(s.items->find_by_type(tank, {}, "", DAF::INT_TYPE, DAIS::READABLE)), "value");
    CHECK_TEXT(
        labels(s.items->find_by_type(NULL_ID, ids({type_of(s, "/plant/Pump")}), "*/speed", 0, all)),
        "speed, speed");
    CHECK_RAISES(ItemHome::UnknownResourceID, s.items->find_by_parent(STRANGE_ID, "", 0, all));
    CHECK_RAISES(ItemHome::UnknownResourceID, s.items->find_by_type(STRANGE_ID, {}, "", 0, all));
    CHECK_RAISES(ItemHome::InvalidFilter, s.items->find_by_parent(level, "[", 0, all));
    CHECK_RAISES(ItemHome::InvalidFilter, s.items->find_by_type(level, {}, "[", 0, all));
    CHECK_RAISES(ItemHome::InvalidValueType, s.items->find_by_parent(level, "", 11, all));
    CHECK_RAISES(ItemHome::InvalidValueType, s.items->find_by_type(level, {}, "", -1, all));
    CHECK_RAISES(ItemHome::UnkownTypeID,
                 s.items->find_by_type(level, ids({STRANGE_ID}), "", 0, all));
}

TEST(items, show_registry_entries)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const std::string lt1 = "/cir/Main/Site/Asset/EMS/LT-1/";
    CHECK(s.read(lt1 + "Object").value.resource_value() == s.node("/plant/Tank 1/Level"));
    CHECK_TEXT(show(s.read(lt1 + "CIRID").value), "string 0a1b2c3d-0000-4000-8000-000000000001");
    CHECK_TEXT(show(s.read(lt1 + "Name").value), "string Füllstand");
    CHECK_TEXT(show(s.read(lt1 + "Inactive").value), "boolean false");
    CHECK_TEXT(show(s.read(lt1 + "Span").value), "double 10.5");
    CHECK_TEXT(show(s.read(lt1 + "Installed").value), "time 137972270450000000");
    CHECK(s.read(lt1 + "SourceOwnerID").dais_quality.opc_quality == 0);
    CHECK(s.write(lt1 + "Name", of_text("x")) == DAIS::ERROR_BAD_RIGHTS);
}
