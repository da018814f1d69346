// Importing into a running server, and what each role may do.
#include "events.hh"
#include "imports.hh"

TEST(admin, open_sessions_see_an_import)
{
    const Daemon daemon;
    const Session s(daemon.server);
    import_text(daemon.server, "s.json", sensor_model("a"));
    const Group group(s, {"/plant/s/a"});
    Listener &listener = Listener::on(group);
    CHECK_TEXT(listener.next().summary(), "change#0 0=double 1");
    import_text(daemon.server, "s.json", sensor_model("b"));
    CHECK(listener.next().states[0].dais_quality.opc_quality == DAIS::OPC_QUALITY_CONFIG_ERROR);
    import_text(daemon.server, "s.json", sensor_model("a"));
    CHECK(listener.next().all_good);
    CHECK_RAISES(Daisd::Admin::Refused,
                 import_text(daemon.server, "t.csv", "path,value\nx,1\ny,?!\n"));
    CHECK(s.node("/plant/x") == NULL_ID);
}

TEST(admin, alarms_follow_an_import)
{
    const AlarmPlant t;
    Subscriber &in = Subscriber::to(t.e);
    import_text(t.daemon.server, "t.csv", "path,value,hi\nNew,5,4\n");
    in.expect("New Hi active");
    import_text(t.daemon.server, "t.csv", "path,value,hi\nNew,5,\n");
    in.expect("New Hi inactive acked");
    CHECK_TEXT(in.refreshed(), "");
}

TEST(admin, a_reader_has_no_way_to_write)
{
    const AlarmPlant t({"--iiop-allow", "read=127.0.0.1"});
    const std::string flow = "/plant/South/Flow/value";
    const Group group(t.s, {flow});
    Listener &listener = Listener::on(group);
    listener.next();
    const DA::IO::ItemUpdates updates = group.updates([](auto) { return of_double(1); });
    CHECK(t.s.write(flow, of_double(1)) == DAIS::ERROR_BAD_RIGHTS);
    const DA::SimpleIO::ItemUpdate update = {by_path(flow), of_double(1)};
    CHECK(DA::SimpleIO::ItemErrors_var(
              t.s.io->write(sequence<DA::SimpleIO::ItemUpdates>(std::vector{update})))[0]
              .err == DAIS::ERROR_BAD_RIGHTS);
    CHECK(DAIS::ItemErrors_var(group->sync_write(updates))[0].err == DAIS::ERROR_BAD_RIGHTS);
    group->async_write(updates, 1);
    CHECK(listener.next().errors[0].err == DAIS::ERROR_BAD_RIGHTS);
    CHECK_RAISES(CORBA::NO_PERMISSION, group->clone_group_to_public("mine"));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.s.groups->remove_public_group(STRANGE_ID));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.e.conditions->ack_condition("", "", {}));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.e.areas->disable_conditions({}));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.e.areas->enable_conditions({}));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.e.sources->disable_conditions({}));
    CHECK_RAISES(CORBA::NO_PERMISSION, t.e.sources->enable_conditions({}));
    CHECK_RAISES(CORBA::NO_PERMISSION, import_text(t.daemon.server, "t.csv", "path\nx\n"));
    CHECK_TEXT(show(t.s.read(flow).value), "double 50");
}
