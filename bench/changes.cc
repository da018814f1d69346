// Subscriptions: how many changes get through, how soon, and what silence costs.
#include "bench.hh"

#include <thread>

namespace
{

double delivered(const Counter &counter, const std::function<void()> &work)
{
    const uint64_t before = counter.count();
    const double seconds = seconds_of(work);
    return static_cast<double>(counter.count() - before) / seconds / 1e6;
}

// Two figures. Delivery alone, of changes that have been made, is what the pump does
// too. With the writing, a client on the same cores makes the changes and daisd
// stores their history, while the pump's still come from nowhere.
void throughput(const Daemon &daemon, const Baselines &bare, unsigned clients)
{
    auto &ours = *new Counter, &theirs = *new Counter;
    std::vector<Session> sessions;
    std::vector<Group> groups;
    for (unsigned i = 0; i < clients; i++)
        groups.emplace_back(sessions.emplace_back(daemon.server), tag_paths(PLANT_TAGS))
            ->callback(ours.new_client());
    const Group writer(sessions.emplace_back(daemon.server), tag_paths(PLANT_TAGS));
    const uint64_t round = uint64_t{PLANT_TAGS} * clients;
    ours.await(round);
    std::vector<DA::IO::ItemUpdates> values;
    // None may be what an earlier run has left, for writing that would be no change.
    for (const double value : {-1.5, -2.5, -3.5})
        values.push_back(writer.updates([&](auto) { return of_double(value - 10.0 * clients); }));
    unsigned turn = 0;
    const auto write = [&] { delete writer->sync_write(values[turn++ % values.size()]); };
    const auto enable = [&](bool enabled) {
        for (const Group &group : groups)
            group->enabled(enabled);
    };

    const auto delivery = [&] {
        double seconds = 0, rounds = 0;
        for (; seconds < 0.3; rounds++) {
            enable(false);
            write();
            const uint64_t all = ours.count() + round;
            seconds += seconds_of([&] { enable(true), ours.await(all); });
        }
        return rounds * static_cast<double>(round) / seconds / 1e6;
    };
    const auto pump = [&] {
        for (unsigned i = 0; i < clients; i++)
            bare.pump->callback(theirs.new_client());
        const double rate =
            delivered(theirs, [] { std::this_thread::sleep_for(std::chrono::milliseconds(500)); });
        bare.pump->callback(DA::IO::Callback::_nil());
        return rate;
    };
    // The next round is written once half of this one has been delivered.
    const auto feed = [&] {
        const uint64_t half = ours.count() + round / 2;
        write();
        ours.await(half);
    };
    const auto alone = medians({delivery, pump}, 5);
    // One long turn, to take in several foldings of the journal.
    const double fed = delivered(ours, [&] { rate_of(feed, 8); });
    report("100,000 changes, delivered to " + std::to_string(clients), "M items/s", alone[0],
           "bare pump", alone[1], "0.5, aim 0.9");
    report("  written, stored and delivered", "M items/s", fed, "bare pump", alone[1]);
    for (const Session &s : sessions)
        s.session->destroy();
}

void latency(const Daemon &daemon, const char *what, bool with_hung_client)
{
    const Session s(daemon.server), other(daemon.server);
    const Group group(s, tag_paths(1)), hung(other, tag_paths(PLANT_TAGS));
    Listener &listener = Listener::on(group), &stuck = *new Listener;
    stuck.hold(true);
    if (with_hung_client)
        hung->callback(DA::IO::Callback_var(stuck._this()));
    listener.next();
    std::vector<double> delays;
    for (int i = 0; i < 3000; i++) {
        const DA::IO::ItemUpdates update = group.updates([&](auto) { return of_double(i + 0.25); });
        const auto start = Clock::now();
        delete group->sync_write(update);
        delays.push_back(
            std::chrono::duration<double, std::micro>(listener.next().time - start).count());
    }
    const std::string title =
        std::string("write to callback, ") + what + (with_hung_client ? ", one hung" : "");
    report(title + ": median", "us", percentile(delays, 0.5));
    report("  99th percentile", "us", percentile(delays, 0.99));
    other.session->destroy();
    s.session->destroy();
    stuck.hold(false);
}

void silence(const Daemon &daemon)
{
    auto &counter = *new Counter;
    const Session s(daemon.server);
    Group(s, tag_paths(PLANT_TAGS), group_state("", 100))->callback(counter.new_client());
    counter.await(PLANT_TAGS);
    const double before = daemon.process->cpu_seconds();
    const double seconds = seconds_of([] { std::this_thread::sleep_for(std::chrono::seconds(3)); });
    report("100,000 subscribed, none changing", "% of a core",
           (daemon.process->cpu_seconds() - before) / seconds * 100, "under 1, aim 0");
    s.session->destroy();
}

void run()
{
    heading("Changes, on 100,000 tags");
    const Daemon durable({Daemon::tag_list(PLANT_TAGS)}, {"--callback-timeout", "600"});
    const Daemon relaxed({Daemon::tag_list(PLANT_TAGS)},
                         {"--callback-timeout", "600", "--durability", "relaxed"});
    const Baselines bare;
    silence(durable);
    for (const bool hung : {false, true}) {
        latency(durable, "durable", hung);
        latency(relaxed, "relaxed", hung);
    }
    for (const unsigned clients : {1, 10})
        throughput(relaxed, bare, clients);
}

const Suite suite("changes", run);

} // namespace
