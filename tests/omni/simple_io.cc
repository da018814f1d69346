// SimpleIO, and that what it acknowledges is kept.
#include "harness.hh"

#include <atomic>
#include <csignal>
#include <thread>

namespace IO = DA::SimpleIO;

static const std::string LEVEL = "/plant/Tank 1/Level/value";

TEST(simple_io, reads_what_it_can_and_reports_the_rest)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const auto wanted = sequence<DAIS::ServerItemIdentifications>(std::vector{
        by_path("/plant/nothing/value"), by_id(s.item(LEVEL)), by_id({STRANGE_ID, STRANGE_ID}),
        by_path("/plant/Tank 1/Reset/value"), by_path("/plant/Tank 2/Empty/value")});
    for (const IO::DataSource source : {IO::DS_CACHE, IO::DS_DEVICE}) {
        IO::ItemErrors_var errors;
        IO::ItemStates_var states = s.io->read(source, wanted, errors.out());
        CHECK(states->length() == 2 && errors->length() == 3);
        CHECK(show(states[0].value) == "double 5" &&
              states[0].id.item().resource == s.item(LEVEL).resource);
        CHECK(show(states[1].value) == "double 0" && states[1].dais_quality.opc_quality == 0);
        CHECK_TEXT(states[1].id.pathname(), "/plant/Tank 2/Empty/value");
        CHECK(errors[0].err == DAIS::ERROR_UNKNOWN_PATHNAME &&
              errors[1].err == DAIS::ERROR_UNKNOWN_ITEMID);
        CHECK(errors[2].err == DAIS::ERROR_BAD_RIGHTS && *errors[2].reason.in());
        CHECK_TEXT(errors[0].id.pathname(), "/plant/nothing/value");
    }
    CHECK(s.io->_is_a("IDL:DAIS/DataAccess/SimpleIO/IHome:1.0"));
    CHECK(!s.io->_is_a("IDL:omg.org/DAIS/Server:1.0"));
}

TEST(simple_io, writes_each_item_on_its_own)
{
    const Daemon daemon;
    const Session s(daemon.server);
    const DAIS::DateTime before = s.read(LEVEL).time_stamp;
    IO::ItemErrors_var errors = s.io->write(sequence<IO::ItemUpdates>(std::vector<IO::ItemUpdate>{
        {by_path(LEVEL), of_double(10.5)},
        {by_id(s.item(LEVEL)), of_int(10)},
        {by_path("/plant/Tank 1/Serial/value"), of_text("x")},
        {by_path("/plant/Tank 1/Level/maxValue"), of_double(20)},
        {by_path("/plant/Tank 1/Count/value"), of_text("many")},
        {by_path("/plant/Pump/speed"), of_double(-1)},
        {by_path("/nothing"), of_int(1)},
        {by_path("/plant/Tank 1/Note/value"), of_text(std::string((1 << 20) + 1, 'x').c_str())},
        {by_path("/plant/Tank 1/Reset/value"), of_int(1)}}));
    Strings codes;
    for (CORBA::ULong i = 0; i < errors->length(); i++)
        codes.push_back(std::to_string(errors[i].err));
    CHECK_TEXT(join(codes), "4, 1, 1, 6, 4, 5, 4");
    CHECK_TEXT(errors[0].reason.in(), "10.5 is outside the range 0 to 10");
    const IO::ItemState after = s.read(LEVEL);
    CHECK(show(after.value) == "double 10" && after.time_stamp > before &&
          after.dais_quality.opc_quality == GOOD);
    CHECK(IO::ItemErrors_var(s.io->write({}))->length() == 0);
}

TEST(simple_io, keeps_every_bit_across_a_restart)
{
    Daemon daemon;
    DAIS::SimpleValue huge;
    huge.ulong_long_value(UINT64_MAX);
    const std::vector<IO::ItemState> written = {
        {of_double(2.5), 1234567, {0xfedc5a57, 0xffffffff}, by_path(LEVEL)},
        {of_double(NAN), UINT64_MAX, {GOOD, 1}, by_path("/plant/Tank 2/Free/value")},
        {of_double(-0.0), 1, {0, 2}, by_path("/plant/Tank 2/Empty/value")},
        {huge, 2, {GOOD, 3}, by_path("/plant/Wide/Huge/value")},
        {of_int(INT32_MIN), 3, {GOOD, 4}, by_path("/plant/Tank 1/Count/value")},
        {of_text(""), 4, {GOOD, 5}, by_path("/plant/Tank 1/Note/value")}};
    CHECK(IO::ItemErrors_var(
              Session(daemon.server).io->write_with_qt(sequence<IO::ItemStates>(written)))
              ->length() == 0);
    for (int round = 0; round < 3; round++) {
        const Session s(daemon.server);
        for (const IO::ItemState &sent : written) {
            const IO::ItemState got = s.read(sent.id.pathname());
            CHECK_TEXT(show(got.value), show(sent.value));
            CHECK(got.time_stamp == sent.time_stamp &&
                  got.dais_quality.opc_quality == sent.dais_quality.opc_quality &&
                  got.dais_quality.user_quality == sent.dais_quality.user_quality);
        }
        daemon.crash();
        daemon.start(round ? Strings{} : Daemon::test_plant());
    }
}

TEST(durability, acknowledged_writes_survive_kill_9)
{
    constexpr unsigned tags = 50;
    Daemon daemon({Daemon::tag_list(tags)});
    Strings paths;
    for (unsigned i = 0; i < tags; i++)
        paths.push_back(Daemon::tag_path(i));
    const DAIS::ItemID id = Session(daemon.server).item(paths.back());
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    std::atomic<int> acknowledged = 0;

    for (int round = 0; round < 8; round++) {
        const Session s(daemon.server);
        const Group group(s, paths);
        const int enough = acknowledged + g_rand_int_range(random, 1, 30);
        std::thread writer([&] {
            try {
                for (int next = acknowledged + 1;; acknowledged = next++)
                    CHECK(DAIS::ItemErrors_var(group->sync_write(group.updates([&](auto) {
                              return of_double(next);
                          })))->length() == 0);
            } catch (const CORBA::SystemException &) {
            }
        });
        wait_until([&] { return acknowledged >= enough; });
        daemon.crash();
        writer.join();
        daemon.start({});

        // The batch under way is there whole, or not at all.
        const Session after(daemon.server);
        const DA::IO::ItemStates states = Group(after, paths).read();
        const double value = states[0].value.double_value();
        CHECK(value == acknowledged || value == acknowledged + 1);
        for (unsigned i = 0; i < tags; i++)
            CHECK(states[i].value.double_value() == value);
        CHECK(after.item(paths.back()).resource == id.resource &&
              after.item(paths.back()).property == id.property);
    }
}

TEST(durability, relaxed_writes_are_kept_by_a_clean_stop)
{
    Daemon daemon(Daemon::test_plant(), {"--durability", "relaxed"});
    CHECK(Session(daemon.server).write(LEVEL, of_double(1.25)) == 0);
    daemon.stop();
    daemon.start({});
    CHECK_TEXT(show(Session(daemon.server).read(LEVEL).value), "double 1.25");
}
