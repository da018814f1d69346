// Subscriptions, asynchronous IO, and clients that are slow or dead.
#include "harness.hh"

using Async = DA::IO::AsyncIO;

static const std::string LEVEL = "/plant/Tank 1/Level/value", COUNT = "/plant/Tank 1/Count/value";

namespace
{

// A group of LEVEL and COUNT that has had its first callback.
struct Subscribed {
    explicit Subscribed(const DA::Group::State &state = group_state(), const Strings &flags = {})
        : daemon(Daemon::test_plant(), flags), s(daemon.server), group(s, {LEVEL, COUNT}, state),
          listener(Listener::on(group))
    {
        expect("change#0 0=double 5, 1=int 7");
    }
    void expect(const char *summary) { CHECK_TEXT(listener.next().summary(), summary); }
    void set(double level) const { CHECK(s.write(LEVEL, of_double(level)) == 0); }

    Daemon daemon;
    Session s;
    Group group;
    Listener &listener;
};

} // namespace

TEST(callbacks, carry_changes_of_value_or_quality)
{
    Subscribed t;
    t.set(6);
    const Call call = t.listener.next();
    CHECK(call.summary() == "change#0 0=double 6" && call.all_good &&
          call.states[0].time_stamp == t.s.read(LEVEL).time_stamp);
    t.set(6);
    t.listener.expect_nothing(t.group);
    CHECK(t.s.write(LEVEL, of_double(6), DAIS::OPC_QUALITY_SENSOR_CAL, 77) == 0);
    const Call doubtful = t.listener.next();
    CHECK(!doubtful.all_good &&
          doubtful.states[0].dais_quality.opc_quality == DAIS::OPC_QUALITY_SENSOR_CAL &&
          doubtful.states[0].time_stamp == 77);
    CHECK(DAIS::SessionStatus_var(t.s.session->status())->last_update_time > 0);
}

TEST(callbacks, follow_the_active_flags)
{
    Subscribed t;
    delete t.group->set_inactive_state(t.group.some({0}));
    t.set(1);
    t.listener.expect_nothing(t.group);
    delete t.group->set_active_state(t.group.handles);
    t.expect("change#0 0=double 1");

    t.group->set_state({"", 0, false, 0, 0, 0});
    t.set(2);
    t.listener.expect_nothing(t.group);
    t.group->set_state(group_state());
    t.expect("change#0 0=double 2, 1=int 7");

    DAIS::ItemErrors_var errors;
    delete t.group->create_entries(sequence<DA::GroupEntry::Descriptions>(std::vector{
                                       entry(LEVEL, 8, DAF::INT_TYPE), entry(LEVEL, 9, 0, false),
                                       entry(LEVEL, 10, DAF::BOOLEAN_TYPE)}),
                                   errors.out());
    const Call added = t.listener.next();
    CHECK_TEXT(added.summary(), "change#0 8=int 2, 10=boolean false");
    CHECK(!added.all_good && (added.states[1].dais_quality.opc_quality & DAIS::OPC_QUALITY_MASK) ==
                                 DAIS::OPC_QUALITY_BAD);
    delete t.group->remove_entries(t.group.some({1}));
    CHECK(t.s.write(COUNT, of_int(1)) == 0);
    t.listener.expect_nothing(t.group);
}

TEST(callbacks, stop_when_disabled_or_disconnected)
{
    Subscribed t;
    CHECK(t.group->enabled());
    t.group->enabled(false);
    CHECK(!t.group->enabled());
    t.set(1);
    t.listener.expect_nothing(t.group);
    t.group->refresh(DA::IO::DS_CACHE, 4);
    t.expect("change#4 0=double 1, 1=int 7");
    t.set(2);
    t.group->enabled(true);
    t.expect("change#0 0=double 2");

    [[maybe_unused]] const DA::IO::Callback_var callback = t.group->callback();
    t.group->callback(DA::IO::Callback::_nil());
    t.set(3);
    CHECK_RAISES(Async::NotConnected, t.group->async_read(t.group.handles, DA::IO::DS_CACHE, 1));
    CHECK_RAISES(Async::NotConnected, t.group->async_write({}, 1));
    CHECK_RAISES(Async::NotConnected, t.group->refresh(DA::IO::DS_CACHE, 1));
    t.group->callback(callback);
    t.expect("change#0 0=double 3, 1=int 7");
}

TEST(callbacks, keep_to_the_rate_and_bring_the_last_value)
{
    Subscribed t(group_state("", 3600000));
    t.set(1);
    t.set(2);
    t.listener.expect_nothing(t.group);
    t.group->set_state(group_state("", 100));
    t.expect("change#0 0=double 2");
}

TEST(callbacks, apply_the_deadband_from_the_last_value_sent)
{
    Subscribed t(group_state("", 0, 10));
    for (const double within : {5.5, 6.0, 4.0}) {
        t.set(within);
        t.listener.expect_nothing(t.group);
    }
    t.set(6.01);
    t.expect("change#0 0=double 6.01");
    CHECK(t.s.write(LEVEL, of_double(6.02), DAIS::OPC_QUALITY_UNCERTAIN) == 0);
    t.expect("change#0 0=double 6.02");
    CHECK(t.s.write(COUNT, of_int(8)) == 0); // It has no range.
    t.expect("change#0 1=int 8");
}

TEST(async_io, answers_under_the_transaction_id)
{
    Subscribed t;
    DAIS::ServerItemHandles handles = t.group.some({1, 0});
    handles[1] = 99;
    const CORBA::ULong done = t.group->async_read(handles, DA::IO::DS_CACHE, 21);
    t.expect("read#21 1=int 7, error 9");
    CHECK_RAISES(Async::InvalidCancelID, t.group->cancel(done));
    t.group->async_write(t.group.updates([](auto) { return of_int(11); }), 22);
    t.expect("write#22 error 4");
    t.expect("change#0 1=int 11");

    delete t.group->set_inactive_state(t.group.some({0}));
    t.group->refresh(DA::IO::DS_DEVICE, 23);
    t.expect("change#23 1=int 11");
    delete t.group->set_inactive_state(t.group.handles);
    CHECK_RAISES(Async::NotActive, t.group->refresh(DA::IO::DS_CACHE, 1));
    t.group->set_state({"", 0, false, 0, 0, 0});
    CHECK_RAISES(Async::NotActive, t.group->async_read(t.group.handles, DA::IO::DS_CACHE, 1));
    t.group->async_read(t.group.handles, DA::IO::DS_DEVICE, 24);
    t.expect("read#24 0=double 5, 1=int 11");
}

TEST(async_io, cancels_what_is_still_waiting)
{
    Subscribed t;
    t.listener.hold(true);
    t.set(1);
    t.expect("change#0 0=double 1");
    const CORBA::ULong write =
        t.group->async_write(t.group.updates([](auto) { return of_int(9); }), 31);
    t.group->async_read(t.group.handles, DA::IO::DS_CACHE, 32);
    t.group->cancel(write);
    CHECK_RAISES(Async::InvalidCancelID, t.group->cancel(write));
    t.listener.hold(false);
    t.expect("cancel#31");
    t.expect("read#32 0=double 1, 1=int 7");
}

TEST(async_io, is_bounded_and_loses_no_accepted_write)
{
    Subscribed t(group_state(), {"--callback-timeout", "600"});
    t.listener.hold(true);
    t.set(1);
    t.expect("change#0 0=double 1");
    t.group->async_write(t.group.updates([](auto) { return of_int(9); }), 1);
    for (int i = 1; i < 10000; i++)
        t.group->async_read({}, DA::IO::DS_CACHE, 2);
    CHECK_RAISES(CORBA::IMP_LIMIT, t.group->async_read({}, DA::IO::DS_CACHE, 2));
    t.group->destroy();
    t.listener.hold(false);
    wait_until([&] { return show(t.s.read(COUNT).value) == "int 9"; });
}

TEST(outbox, gives_a_slow_client_the_newest_value_and_delays_no_other)
{
    Subscribed slow(group_state(), {"--callback-timeout", "600"});
    const Session other(slow.daemon.server);
    const Group group(other, {LEVEL});
    Listener &quick = Listener::on(group);
    quick.next();
    slow.listener.hold(true);
    slow.set(0);
    slow.expect("change#0 0=double 0");
    for (int i = 0; i <= 9; i++) {
        slow.set(i);
        CHECK(quick.next().states[0].value.double_value() == i);
    }
    slow.listener.hold(false);
    slow.expect("change#0 0=double 9");
}

TEST(outbox, ends_the_session_of_a_hung_client)
{
    Subscribed t(group_state(), {"--callback-timeout", "1"});
    t.listener.hold(true);
    t.set(1);
    wait_until([&] { return t.s.session->_non_existent(); });
    wait_until([&] { return t.daemon.log().find("a callback failed") != std::string::npos; });
    t.listener.hold(false);
}

TEST(outbox, lets_a_client_destroy_its_session_during_a_callback)
{
    Subscribed t(group_state(), {"--callback-timeout", "600"});
    t.listener.hold(true);
    t.set(1);
    t.expect("change#0 0=double 1");
    t.s.session->destroy();
    CHECK(DAIS::ServerStatus_var(t.daemon.server->status())->session_count == 0);
    t.listener.hold(false);
}

TEST(outbox, splits_large_updates_in_order)
{
    constexpr unsigned tags = 60000;
    const Daemon daemon({Daemon::tag_list(tags)});
    const Session s(daemon.server);
    Strings paths;
    for (unsigned i = 0; i < tags; i++)
        paths.push_back(Daemon::tag_path(i));
    const Group group(s, paths, group_state("", 3600000));
    Listener &listener = Listener::on(group);
    for (const CORBA::ULong transaction : {0, 1, 2}) {
        if (transaction == 1)
            group->refresh(DA::IO::DS_CACHE, 1);
        if (transaction == 2)
            group->async_read(group.handles, DA::IO::DS_CACHE, 2);
        for (unsigned next = 0; next < tags;) {
            const Call call = listener.next();
            CHECK(call.transaction == transaction && call.states.length() * 40 < 1000000);
            for (CORBA::ULong i = 0; i < call.states.length(); i++, next++)
                CHECK(call.states[i].client_handle == next &&
                      call.states[i].value.double_value() == next);
        }
    }
    listener.expect_nothing(group);
}
