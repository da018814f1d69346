// Mirrors: how soon one is up, and what it costs a subscriber beside the source itself.
#include "opcua.hh"

#include <thread>

namespace
{

const Strings UPSTREAM = {"--durability", "relaxed", "--subscription-queue", "1000000"};

struct Mirror : Daemon {
    explicit Mirror(const std::string &url)
        : Daemon({"--mirror", "up=" + url, "--mirror-timeout", "120", "--mirror-refresh", "3600"})
    {
        const DAIS::Inspection_var inspection = server->inspect();
        const Daisd::Admin_var admin = Daisd::Admin::_narrow(inspection);
        const auto deadline = Clock::now() + 10 * PATIENCE;
        while (std::string(Daisd::Mirrors_var(admin->list_mirrors())[0].state) != "up") {
            CHECK(Clock::now() < deadline);
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
        }
    }
};

// A CORBA client that hears of every tag, at a source or at its mirror.
struct Subscriber {
    Subscriber(const Daemon &daemon, bool mirrored) : session(daemon.server)
    {
        Strings paths = tag_paths(PLANT_TAGS);
        for (std::string &path : paths)
            path.insert(strlen("/plant"), mirrored ? "/up" : "");
        Group(session, paths)->callback(counter.new_client());
        counter.await(PLANT_TAGS);
    }
    ~Subscriber() { session.session->destroy(); }

    // The seconds from starting to make so many changes until all have been heard of.
    double hear(unsigned count, const std::function<void()> &change)
    {
        const uint64_t all = counter.count() + count;
        return seconds_of([&] { change(), counter.await(all); });
    }

    Session session;
    Counter &counter = *new Counter;
};

// A daisd of tags, and a client that changes them.
struct Source : Daemon {
    Source()
        : Daemon({tag_list(PLANT_TAGS)}, UPSTREAM), session(server),
          all(session, tag_paths(PLANT_TAGS)), one(session, tag_paths(1))
    {
        for (const double value : {-1.5, -2.5})
            rounds.push_back(all.updates([&](auto) { return of_double(value); }));
    }

    // In millions a second. A turn is long enough to take in the storing of history.
    double changes(Subscriber &subscriber)
    {
        const auto write = [&] { delete all->sync_write(rounds[turn++ % 2]); };
        return rate_of([&] { subscriber.hear(PLANT_TAGS, write); }, 2) * PLANT_TAGS / 1e6;
    }

    double latency(Subscriber &subscriber)
    {
        const auto write = [&] {
            delete one->sync_write(one.updates([&](auto) { return of_double(++count); }));
        };
        return medians({[&] { return subscriber.hear(1, write) * 1e6; }}, 300)[0];
    }

    Session session;
    Group all, one;
    std::vector<DA::IO::ItemUpdates> rounds;
    unsigned turn = 0;
    double count = 0;
};

using UrlOf = std::string Daemon::*;

void start_up(const std::string &protocol, UrlOf url)
{
    const Daemon large({Daemon::tag_list(PLANT_TAGS)}), small({Daemon::tag_list(PLANT_TAGS / 10)});
    const auto start = [&](const Daemon &source) {
        std::unique_ptr<Mirror> mirror;
        return seconds_of([&] { mirror = std::make_unique<Mirror>(source.*url); });
    };
    const auto seconds = medians({[&] { return start(large); }, [&] { return start(small); }}, 3);
    report(protocol + ": from launch until up", "s", seconds[0], "a tenth", seconds[1],
           "at most 15");
}

void report_latency(const char *unit, double mirrored, double direct)
{
    report("  one change, median", unit, mirrored, "direct", direct);
    report("  added by the mirror", unit, mirrored - direct);
}

void through_daisd(const std::string &protocol, UrlOf url, const char *target)
{
    start_up(protocol, url);
    Source alone, mirrored;
    const Mirror mirror(mirrored.*url);
    Subscriber near(alone, false), far(mirror, true);
    const auto rates =
        medians({[&] { return mirrored.changes(far); }, [&] { return alone.changes(near); }}, 5);
    report("  100,000 changed and delivered", "M items/s", rates[0], "direct", rates[1], target);
    const auto delays =
        medians({[&] { return mirrored.latency(far); }, [&] { return alone.latency(near); }}, 5);
    report_latency("us", delays[0], delays[1]);
}

// OPC UA publishes every 50 ms, so changes are spread over that time.
double published_latency(const std::function<void()> &change_and_hear)
{
    std::vector<double> delays;
    for (int i = 0; i < 100; i++) {
        std::this_thread::sleep_for(std::chrono::microseconds(500 * i));
        delays.push_back(seconds_of(change_and_hear) * 1e3);
    }
    return percentile(delays, 0.5);
}

// One after the other, since the server would otherwise work for both.
void through_gateway()
{
    OpcUaServer server;
    double direct_rate = 0, direct_delay = 0;
    {
        OpcUaClient client(server);
        direct_rate = client.changes();
        direct_delay = published_latency([&] { client.call("until", server.change_one() + ",1"); });
        client.call("leave");
    }
    std::unique_ptr<NodeProgram> gateway;
    std::unique_ptr<Mirror> mirror;
    const double seconds = seconds_of([&] {
        gateway = std::make_unique<NodeProgram>(Strings{
            "scripts/opcua-gateway", "inbound", server.url, "--listen", "127.0.0.1:0", "--pki",
            OpcUaServer::pki(), "--sampling", "0", "--timeout", "120", "--refresh", "3600"});
        mirror = std::make_unique<Mirror>(gateway->url);
    });
    report("OPC UA: from launch until up", "s", seconds);
    Subscriber far(*mirror, true);
    const auto round = [&] {
        return PLANT_TAGS / far.hear(PLANT_TAGS, [&] { server.change_all(); }) / 1e6;
    };
    report("  100,000 changed and delivered", "M items/s", medians({round}, 5)[0], "direct",
           direct_rate);
    report_latency("ms", published_latency([&] { far.hear(1, [&] { server.change_one(); }); }),
                   direct_delay);
}

void run()
{
    heading("Mirrors, of 100,000 tags");
    through_daisd("DAIS", &Daemon::address, "0.4");
    through_daisd("i3X", &Daemon::http, "");
}

void run_opcua()
{
    heading("A mirror of 100,000 tags, through the gateway");
    through_gateway();
}

const Suite suite("mirrors", run), gateway_suite("gateway", run_opcua);

} // namespace
