// The Server object, sessions, and their limits.
#include "harness.hh"

#include <csignal>

namespace
{

class Farewells : public POA_DAIS::ShutdownCallback, public Inbox<std::string>
{
public:
    static Farewells &on(const Session &s)
    {
        auto *servant = new Farewells;
        s.session->callback(DAIS::ShutdownCallback_var(servant->_this()));
        return *servant;
    }
    void shutdown_notify(const char *reason) override { put(reason); }
};

CORBA::ULong session_count(const Daemon &daemon)
{
    return DAIS::ServerStatus_var(daemon.server->status())->session_count;
}

} // namespace

TEST(server, describes_itself)
{
    const Daemon daemon;
    const DAIS::ServerStatus_var status = daemon.server->status();
    const auto now = static_cast<DAIS::DateTime>(g_get_real_time()) * 10 + 122192928000000000;
    CHECK(status->start_time <= status->current_time && status->current_time <= now + 10);
    CHECK(now - status->start_time < 600ULL * 10000000);
    CHECK(status->server_state == DAIS::SERVER_STATE_RUNNING && status->session_count == 0);
    CHECK_TEXT(status->vendor_info.in(), "daisd");
    CHECK(daemon.server->supported_functions() & DAIS::DAIS_DATA_ACCESS);
    DAIS::Strings_var views = daemon.server->find_views();
    CHECK_TEXT(views[0].in(), "default");
    CHECK_TEXT(views[1].in(), "schema");
    CHECK(DAIS::Inspection_var(daemon.server->inspect())->_is_a("IDL:omg.org/DAIS/Inspection:1.0"));
}

TEST(server, reference_outlives_a_restart)
{
    Daemon daemon;
    const DAIS::Server_var before = daemon.server;
    const std::string port = daemon.address.substr(10, daemon.address.size() - 15);
    const DAIS::ResourceID id = Session(before).node("/plant/Tank 1");
    daemon.stop();
    daemon.start({"--iiop", port});
    CHECK(Session(before).node("/plant/Tank 1") == id);
    const CORBA::Object_var by_key = orb->string_to_object(daemon.address.c_str());
    CHECK(DAIS::ServerStatus_var(DAIS::Server_var(DAIS::Server::_narrow(by_key))->status())
              ->session_count == 1);
}

TEST(sessions, have_unique_names)
{
    const Daemon daemon;
    [[maybe_unused]] const DA::Session_var first = daemon.server->create_data_access_session("ems");
    CHECK_RAISES(DAIS::Server::DuplicateName, daemon.server->create_data_access_session("ems"));
    CHECK_RAISES(DAIS::Server::DuplicateName, Session(daemon.server, "ems", "schema"));
    CHECK_RAISES(DAIS::Server::InvalidView, Session(daemon.server, "other", "nowhere"));
    CHECK_RAISES(CORBA::IMP_LIMIT, Session(daemon.server, std::string(1025, 'x').c_str()));

    const Session a(daemon.server), b(daemon.server);
    const DAIS::SessionStatus_var one = a.session->status(), two = b.session->status();
    CHECK(*one->name.in() && std::string(one->name) != two->name.in());
    CHECK(one->group_count == 0 && one->band_width == -1 && one->last_update_time == 0);
    CHECK(session_count(daemon) == 3);
    first->destroy();
    CHECK(session_count(daemon) == 2);
    CHECK_TEXT(DAIS::SessionStatus_var(Session(daemon.server, "ems").session->status())->name.in(),
               "ems");
}

TEST(sessions, take_their_objects_with_them)
{
    const Daemon daemon;
    const Session s(daemon.server);
    [[maybe_unused]] const DAIS::Node::Iterator_var iterator = s.nodes->find_by_parent(NULL_ID, "");
    const Group group(s, {"/plant/Tank 1/Level/value"});
    CHECK(DA::Node::IHome_var(s.session->node_home())->_is_equivalent(s.nodes));
    s.session->destroy();
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, s.session->status());
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, s.nodes->get_root());
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, iterator->reset());
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, group->get_state());
}

TEST(sessions, are_limited)
{
    const Daemon daemon(Daemon::test_plant(), {"--max-sessions", "2"});
    const Session a(daemon.server), b(daemon.server);
    CHECK_RAISES(CORBA::IMP_LIMIT, Session(daemon.server, "third"));
    CHECK(daemon.log().find("--max-sessions") != std::string::npos);
    a.session->destroy();
    CHECK(!(Session(daemon.server, "third").nodes->get_root() == NULL_ID));
}

TEST(sessions, expire_unless_used_or_answering)
{
    const Daemon daemon(Daemon::test_plant(), {"--session-idle", "1.5"});
    const Session subscriber(daemon.server), crashed(daemon.server), busy(daemon.server);
    const Group quiet(subscriber, {"/plant/Tank 1/Level/value"}),
        orphan(crashed, {"/plant/Tank 1/Level/value"});
    Listener::on(quiet).next();
    Listener &gone = Listener::on(orphan);
    gone.next();
    const PortableServer::POA_var poa = gone._default_POA();
    poa->deactivate_object(PortableServer::ObjectId_var(poa->servant_to_id(&gone)));
    const Session idle(daemon.server, "idle");

    wait_until([&] { return busy.nodes->get_root().container && session_count(daemon) == 2; });
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, idle.nodes->get_root());
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, crashed.nodes->get_root());
    CHECK(quiet.read().length() == 1);
    CHECK(!(Session(daemon.server, "idle").nodes->get_root() == NULL_ID));
}

TEST(iterators, expire_and_are_limited)
{
    const Daemon limited;
    const Session s(limited.server);
    const DAIS::Node::Iterator_var used = s.nodes->find_by_parent(NULL_ID, "");
    const DAIS::Node::Iterator_var forgotten = s.nodes->find_by_parent(NULL_ID, "");
    for (int i = 0; i < 255; i++) {
        used->reset();
        CORBA::release(s.nodes->find_by_parent(NULL_ID, ""));
    }
    CHECK(used->max_left() == 3);
    CHECK_RAISES(CORBA::OBJECT_NOT_EXIST, forgotten->max_left());

    const Daemon hasty(Daemon::test_plant(), {"--iterator-idle", "0.05"});
    const Session t(hasty.server);
    const DAIS::Node::Iterator_var idle = t.nodes->find_by_parent(NULL_ID, "");
    wait_until([&] { return idle->_non_existent(); });
    CHECK(!t.session->_non_existent());
}

TEST(shutdown, tells_every_client_even_if_one_hangs)
{
    Daemon daemon;
    const Session hung(daemon.server), prompt(daemon.server), silent(daemon.server);
    CHECK(CORBA::is_nil(DAIS::ShutdownCallback_var(prompt.session->callback())));
    Farewells &slow = Farewells::on(hung), &quick = Farewells::on(prompt);
    CHECK(DAIS::ShutdownCallback_var(prompt.session->callback())
              ->_is_equivalent(DAIS::ShutdownCallback_var(quick._this())));
    slow.hold(true);
    daemon.stop();
    CHECK_TEXT(quick.next(), "daisd is shutting down");
    CHECK_TEXT(slow.next(), "daisd is shutting down");
    slow.hold(false);
}
