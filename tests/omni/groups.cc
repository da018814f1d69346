// Groups, their entries, and synchronous IO.
#include "harness.hh"

namespace Entries = DA::GroupEntry;

static const Strings PATHS = {"/plant/Tank 1/Level/value", "/plant/Tank 1/Count/value",
                              "/plant/Tank 1/Note/value"};

static std::string values(const DA::IO::ItemStates &states)
{
    return Call{"", 0, true, states, {}}.summary().substr(3);
}

static std::string codes(DAIS::ItemErrors *raw)
{
    DAIS::ItemErrors_var errors = raw;
    Strings all;
    for (CORBA::ULong i = 0; i < errors->length(); i++)
        all.push_back(std::to_string(errors[i].err));
    return join(all);
}

static std::vector<Entries::DetailedDescription> entries_of(DA::Group::Manager_ptr group)
{
    return drain<Entries::DetailedDescription, Entries::DetailedDescriptions>(
        group->create_group_entry_iterator());
}

TEST(groups, have_a_state_and_a_unique_name)
{
    const Daemon daemon;
    const Session s(daemon.server), other(daemon.server);
    const Group a(s, {}, {"a", 250, false, -60, 2.5, 1033}), b(s, {}), c(s, {}),
        elsewhere(other, {}, group_state("a"));
    DA::Group::State_var state = a->get_state();
    CHECK(std::string(state->name) == "a" && state->update_rate == 250 && !state->active &&
          state->time_bias == -60 && state->percent_deadband == 2.5 && state->locale_id == 1033);
    CHECK(std::string(DA::Group::State_var(b->get_state())->name) !=
          DA::Group::State_var(c->get_state())->name.in());
    CHECK_RAISES(DA::Group::DuplicateName, Group(s, {}, group_state("a")));
    CHECK_RAISES(DA::Group::DuplicateName, b->set_state(group_state("a")));
    for (const double deadband : {-1.0, 100.5, double(NAN)})
        CHECK_RAISES(CORBA::BAD_PARAM, a->set_state(group_state("a", 0, deadband)));

    CHECK(a->set_state(group_state("renamed", 10)) == 10);
    CHECK(b->set_state(group_state("a")) == 0);
    CHECK(DAIS::SessionStatus_var(s.session->status())->group_count == 3);
    b->destroy();
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, b->get_state());
    CHECK(DAIS::SessionStatus_var(s.session->status())->group_count == 2);
    CHECK(c->set_state(group_state("a")) == 0);
}

TEST(entries, are_validated_and_created_one_by_one)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Group group(s, {});
    const auto wanted = sequence<Entries::Descriptions>(std::vector<Entries::Description>{
        entry("/plant/nothing", 10),
        entry(PATHS[0], 11, DAF::STRING_TYPE),
        {by_id({STRANGE_ID, STRANGE_ID}), "", 12, 0, true},
        entry(PATHS[0], 13, DAF::RESOURCE_TYPE),
        entry(PATHS[0], 14, 11),
        {by_path(PATHS[0]), "COM1", 15, 0, true},
        {by_id(s.item("/plant/Tank 1/Serial/value")), "", 16, 0, false}});
    for (const bool create : {false, true}) {
        DAIS::ItemErrors_var errors;
        Entries::Results_var results = create ? group->create_entries(wanted, errors.out())
                                              : group->validate_entries(wanted, errors.out());
        CHECK(results->length() == 2 && results[0].client_handle == 11 &&
              results[1].client_handle == 16);
        CHECK(results[0].canonical_data_type == DAF::DOUBLE_TYPE &&
              results[1].access_rights == DAIS::READABLE);
        CHECK(errors[0].client_handle == 10 && std::string(errors[0].pathname) == "/plant/nothing");
        CHECK_TEXT(codes(errors._retn()), "5, 2, 6, 6, 7");
        CHECK(entries_of(group.manager).size() == (create ? 2 : 0));
    }
    const auto listed = entries_of(group.manager);
    CHECK_TEXT(listed[0].pathname.in(), "/plant/Tank%201/Level/value");
    CHECK(listed[0].item.resource == s.item(PATHS[0]).resource &&
          listed[0].requested_data_type == DAF::STRING_TYPE &&
          listed[0].canonical_data_type == DAF::DOUBLE_TYPE && listed[0].active &&
          !listed[1].active);
}

TEST(entries, are_edited_by_handle)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Group group(s, PATHS), other(s, PATHS);
    CHECK_TEXT(codes(group->set_client_handles(sequence<Entries::HandleAssociations>(
                   std::vector<Entries::HandleAssociation>{{group.handles[0], 50}, {0, 51}}))),
               "9");
    CHECK_TEXT(
        codes(group->set_data_types(sequence<Entries::DataTypeDescriptions>(
            std::vector<Entries::DataTypeDescription>{{group.handles[1], DAF::DOUBLE_TYPE},
                                                      {group.handles[0], DAF::DATE_TIME_TYPE},
                                                      {7, 0}}))),
        "6, 9");
    CHECK_TEXT(values(group.read()), "50=double 5, 1=double 7, 2=string hello");

    CHECK_TEXT(codes(group->remove_entries(group.some({0, 0}))), "9");
    DAIS::ItemErrors_var errors;
    Entries::Results_var again = group->create_entries(
        sequence<Entries::Descriptions>(std::vector{entry(PATHS[2], 9)}), errors.out());
    CHECK(again[0].server_handle != group.handles[0]);
    CHECK_TEXT(values(group.read()), "1=double 7, 2=string hello");
    CHECK_TEXT(codes(group->set_active_state(other.handles)), "9, 9, 9");
    CHECK_TEXT(codes(group->set_inactive_state(group.handles)), "9");
}

TEST(sync_io, honours_active_flags_only_from_the_cache)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Group group(s, PATHS);
    const auto qualities = [&](DA::IO::DataSource source) {
        const DA::IO::ItemStates states = group.read(source);
        return std::pair(states[0].dais_quality.opc_quality, states[1].dais_quality.opc_quality);
    };
    const CORBA::ULong off = DAIS::OPC_QUALITY_OUT_OF_SERVICE;
    CHECK_TEXT(codes(group->set_inactive_state(group.some({1}))), "");
    CHECK(qualities(DA::IO::DS_CACHE) == std::pair(GOOD, off) &&
          qualities(DA::IO::DS_DEVICE) == std::pair(GOOD, GOOD));
    CHECK_TEXT(codes(group->set_active_state(group.handles)), "");
    CHECK(qualities(DA::IO::DS_CACHE) == std::pair(GOOD, GOOD));
    group->set_state({"", 0, false, 0, 0, 0});
    CHECK(qualities(DA::IO::DS_CACHE) == std::pair(off, off) &&
          qualities(DA::IO::DS_DEVICE) == std::pair(GOOD, GOOD));
}

TEST(sync_io, reports_failures_by_entry)
{
    const Daemon daemon;
    const Session s(daemon.server);
    Group group(s, {PATHS[0], "/plant/Tank 1/Serial/value", "/plant/Tank 1/Reset/value", PATHS[1]});
    group.handles.length(5);
    group.handles[4] = 12345;
    DAIS::ItemErrors_var errors =
        group->sync_write(group.updates([](auto) { return of_double(11); }));
    CHECK(errors[1].client_handle == 1 && errors[1].server_handle == group.handles[1] &&
          errors[2].server_handle == 12345);
    CHECK_TEXT(errors[1].pathname.in(), "/plant/Tank%201/Serial/value");
    CHECK_TEXT(codes(errors._retn()), "4, 1, 9");
    const DA::IO::ItemStates_var states =
        group->sync_read(DA::IO::DS_CACHE, group.handles, errors.out());
    CHECK_TEXT(values(states), "0=double 5, 1=string S-1, 3=int 11");
    CHECK(errors[0].client_handle == 2);
    CHECK_TEXT(codes(errors._retn()), "1, 9");
}

TEST(groups, are_cloned_inactive_and_unconnected)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Group group(s, PATHS, group_state("first", 500, 3));
    Listener::on(group).next();
    CHECK_RAISES(DA::Group::DuplicateName, group->clone("first"));
    const DA::Group::Manager_var copy = group->clone("second");
    group->destroy();
    const DA::Group::State_var state = copy->get_state();
    CHECK(std::string(state->name) == "second" && !state->active && state->update_rate == 500 &&
          state->percent_deadband == 3);
    CHECK(CORBA::is_nil(DA::IO::Callback_var(copy->callback())));
    const auto entries = entries_of(copy);
    CHECK(entries.size() == 3 && entries[2].client_handle == 2 && entries[2].active);
}

TEST(groups, that_are_public_survive_a_crash)
{
    using Unknown = DA::Group::IHome::UnknownResourceID;
    Daemon daemon;
    const Group group(Session(daemon.server), PATHS, {"mine", 750, true, -120, 0.1, 7});
    CHECK_TEXT(codes(group->set_inactive_state(group.some({2}))), "");
    const DAIS::ResourceID id =
        DA::Group::PublicGroupDescription_var(group->clone_group_to_public("shared"))->id;
    CHECK_RAISES(DA::Group::DuplicateName, group->clone_group_to_public("shared"));
    daemon.crash();
    daemon.start({});

    const Session s(daemon.server);
    DA::Group::PublicGroupDescriptions_var all = s.groups->find_public_groups();
    CHECK(all->length() == 1 && all[0].id == id);
    const DA::Group::State state =
        DA::Group::PublicGroupDescription_var(s.groups->find(id))->group_state;
    CHECK(std::string(state.name) == "shared" && state.update_rate == 750 &&
          state.time_bias == -120 && state.percent_deadband == 0.1 && state.locale_id == 7);
    const auto entries =
        entries_of(DA::Group::Manager_var(s.groups->clone_group_from_public(id, "copy")));
    CHECK(entries.size() == 3 && entries[1].client_handle == 1 && entries[1].active &&
          !entries[2].active);
    CHECK_RAISES(DA::Group::DuplicateName, s.groups->clone_group_from_public(id, "copy"));
    CHECK_RAISES(DAIS::Node::IHome::UnknownResourceID, s.nodes->find(id));

    CHECK_RAISES(Unknown, s.groups->remove_public_group(s.node("/plant")));
    s.groups->remove_public_group(id);
    CHECK_RAISES(Unknown, s.groups->find(id));
    CHECK_RAISES(Unknown, s.groups->remove_public_group(id));
    CHECK_RAISES(Unknown, s.groups->clone_group_from_public(id, "again"));
    daemon.stop();
    daemon.start({});
    CHECK(
        DA::Group::PublicGroupDescriptions_var(Session(daemon.server).groups->find_public_groups())
            ->length() == 0);
}

TEST(conversion, follows_the_requested_type)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const Group group(s, {});
    const std::string free = "/plant/Tank 2/Free/value", wide = "/plant/Wide/Signed/value";
    const struct {
        std::string item, written;
        const char *by_type[11]; // From "its own" to ULONG_LONG; an error is its code.
    } table[] = {
        {free,
         "2.5",
         {"double 2.5", "6", "6", "string 2.5", "4", "int 3", "unsigned 3", "double 2.5",
          "complex 2.5 0", "6", "uint64 3"}},
        {free,
         "-Infinity",
         {"double -inf", "6", "6", "string -Infinity", "4", "4", "4", "double -inf",
          "complex -inf 0", "6", "4"}},
        {free,
         "NaN",
         {"double nan", "6", "6", "string NaN", "4", "4", "4", "double nan", "complex nan 0", "6",
          "4"}},
        {wide,
         "4294967296",
         {"uint64 4294967296", "6", "6", "string 4294967296", "4", "4", "4", "double 4294967296",
          "complex 4294967296 0", "6", "uint64 4294967296"}},
        {wide,
         "-9007199254740993",
         {"string -9007199254740993", "6", "6", "string -9007199254740993", "4", "4", "4",
          "double -9007199254740992", "complex -9007199254740992 0", "6", "4"}},
        {PATHS[2],
         "1",
         {"string 1", "6", "uri 1", "string 1", "boolean true", "int 1", "unsigned 1", "double 1",
          "complex 1 0", "6", "uint64 1"}},
    };
    for (const auto &row : table) {
        CHECK(s.write(row.item, of_text(row.written.c_str())) == 0);
        for (DAIS::SimpleValueType type = 0; type <= DAF::ULONG_LONG_TYPE; type++) {
            DAIS::ItemErrors_var errors;
            Entries::Results_var made = group->create_entries(
                sequence<Entries::Descriptions>(std::vector{entry(row.item, 0, type)}),
                errors.out());
            DA::IO::ItemStates_var states;
            if (made->length())
                states = group->sync_read(
                    DA::IO::DS_CACHE,
                    sequence<DAIS::ServerItemHandles>(std::vector{made[0].server_handle}),
                    errors.out());
            CHECK_TEXT(errors->length() ? std::to_string(errors[0].err) : show(states[0].value),
                       row.by_type[type]);
        }
    }
}
