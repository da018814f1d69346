// Everything at once, for the sanitizers: writers, readers, subscribers that are
// killed and frozen, and changes to the model.
#include "imports.hh"

#include <atomic>
#include <csignal>
#include <random>
#include <thread>

namespace
{

constexpr unsigned TAGS = 2000;

Strings all_paths(unsigned tags)
{
    Strings paths;
    for (unsigned i = 0; i < tags; i++)
        paths.push_back(Daemon::tag_path(i));
    return paths;
}

// Each write repeats its number in the time and the user quality, so a torn one shows.
void check_whole(const DA::IO::ItemState &state)
{
    const auto number = static_cast<CORBA::ULong>(state.value.double_value());
    CHECK(state.dais_quality.user_quality == 0 ||
          (state.dais_quality.user_quality == number && state.time_stamp == number));
}

class Mirror : public Listener
{
public:
    explicit Mirror(unsigned tags) : values_(tags) {}
    void on_data_change(CORBA::ULong, CORBA::Boolean, const DA::IO::ItemStates &states) override
    {
        for (CORBA::ULong i = 0; i < states.length(); i++) {
            check_whole(states[i]);
            values_.at(states[i].client_handle) = states[i].value.double_value();
        }
    }
    bool equals(const DA::IO::ItemStates &truth) const
    {
        for (CORBA::ULong i = 0; i < truth.length(); i++)
            if (values_[i] != truth[i].value.double_value())
                return false;
        return true;
    }

private:
    std::vector<std::atomic<double>> values_;
};

Mirror &subscribe(const Group &group)
{
    auto *mirror = new Mirror(group.handles.length());
    group->callback(DA::IO::Callback_var(mirror->_this()));
    return *mirror;
}

void write_some(const Session &s, std::mt19937 &random)
{
    std::vector<DA::SimpleIO::ItemState> states;
    for (unsigned i = random() % 200; i > 0; i--) {
        const CORBA::ULong number = 1 + random() % 1000000;
        states.push_back({of_double(number),
                          number,
                          {GOOD, number},
                          by_path(Daemon::tag_path(random() % TAGS))});
    }
    CHECK(DA::SimpleIO::ItemErrors_var(
              s.io->write_with_qt(sequence<DA::SimpleIO::ItemStates>(states)))
              ->length() == 0);
}

void churn_groups(const Daemon &daemon, std::mt19937 &random)
{
    const Session s(daemon.server);
    const Group group(s, all_paths(1 + random() % TAGS), group_state("", random() % 3));
    subscribe(group);
    group->refresh(DA::IO::DS_CACHE, 1);
    const std::string name = "public-" + std::to_string(random());
    const DAIS::ResourceID id =
        DA::Group::PublicGroupDescription_var(group->clone_group_to_public(name.c_str()))->id;
    CORBA::release(s.groups->clone_group_from_public(id, ""));
    s.groups->remove_public_group(id);
    CHECK(drain_nodes(s.nodes->find_by_type(NULL_ID, "/plant/Area*/Tag*", {})).size() == TAGS);
    delete group->remove_entries(group.some({0}));
    if (random() % 2)
        group->destroy();
    s.session->destroy();
}

// Takes an item away from under a subscriber, who knows it by another system's name.
void churn_model(const Daemon &daemon)
{
    import_text(daemon.server, "s.json", sensor_model("a"));
    import_text(daemon.server, "names.csv", "daisd,EMS\ns,S1\n");
    const Session s(daemon.server, "", "source:EMS");
    const Group group(s, {"/S1/a"});
    Listener &listener = Listener::on(group);
    CHECK(listener.next().all_good);
    import_text(daemon.server, "s.json", sensor_model("b"));
    CHECK(!listener.next().all_good);
    s.session->destroy();
}

std::unique_ptr<Process> start_subscriber(const Daemon &daemon)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", nullptr);
    auto process = std::make_unique<Process>(
        Strings{self, "subscriber", daemon.address, std::to_string(TAGS)});
    CHECK_TEXT(process->read_line(), "subscribed");
    return process;
}

void storm(const Daemon &daemon, unsigned seed)
{
    const Session s(daemon.server), t(daemon.server);
    const Group eager(s, all_paths(TAGS)), paced(t, all_paths(TAGS), group_state("", 20));
    const Mirror &first = subscribe(eager), &second = subscribe(paced);
    std::atomic<bool> over = false;
    std::vector<std::thread> threads;
    const auto repeat = [&](const std::function<void(std::mt19937 &)> &step) {
        threads.emplace_back([&over, step, random = std::mt19937(seed++)]() mutable {
            for (int i = 0; i < 5 || !over; i++)
                step(random);
        });
    };
    repeat([&](auto &random) { write_some(s, random); });
    repeat([&](auto &random) { write_some(t, random); });
    repeat([&](auto &random) { churn_groups(daemon, random), churn_model(daemon); });
    repeat([&](auto &) {
        const DA::IO::ItemStates states = eager.read();
        std::for_each(states.get_buffer(), states.get_buffer() + TAGS, check_whole);
    });

    std::vector<std::unique_ptr<Process>> victims;
    for (const int signal : {SIGKILL, SIGSTOP, SIGKILL, SIGSTOP}) {
        victims.push_back(start_subscriber(daemon));
        victims.back()->signal(signal);
    }
    const auto sessions = [&] {
        return DAIS::ServerStatus_var(daemon.server->status())->session_count;
    };
    wait_until([&] { return sessions() <= 2; });
    over = true;
    for (std::thread &thread : threads)
        thread.join();
    const DA::IO::ItemStates truth = eager.read();
    wait_until([&] { return first.equals(truth) && second.equals(truth); });
    s.session->destroy();
    t.session->destroy();
    wait_until([&] { return sessions() == 0; });
}

} // namespace

int run_subscriber(const char *address, unsigned tags)
{
    const CORBA::Object_var object = orb->string_to_object(address);
    const Session s(DAIS::Server_var(DAIS::Server::_narrow(object)));
    const Group group(s, all_paths(tags));
    subscribe(group);
    puts("subscribed");
    fflush(stdout);
    orb->run();
    return 0;
}

TEST(stress, ends_whole)
{
    const Daemon daemon({Daemon::tag_list(TAGS)}, {"--callback-timeout", "4"});
    storm(daemon, 1);
    // A sanitizer holds on to freed memory, and itself reports what is left at exit.
    if (g_getenv("DAISD_TEST_SANITIZED"))
        return;
    const long level = daemon.process->resident_kb();
    storm(daemon, 100);
    storm(daemon, 200);
    wait_until([&] { return daemon.process->resident_kb() < level + level / 4; });
}
