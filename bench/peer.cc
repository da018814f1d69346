// daisd beside node-opcua, each with its own client.
#include "opcua.hh"

namespace
{

struct Rates {
    double small_reads, large_reads, changes;
};

Rates of_peer()
{
    OpcUaServer server;
    OpcUaClient client(server);
    const auto reads = medians({[&] { return client.call("reads", "1000"); },
                                [&] { return client.call("reads", "10000"); }},
                               5);
    return {reads[0], reads[1], client.changes() * 1e6};
}

double reads(const Session &s, unsigned count)
{
    Strings paths;
    for (unsigned i = 0; i < count; i++)
        paths.push_back(Daemon::tag_path(i * 7919 % PLANT_TAGS));
    const Group group(s, paths);
    const auto read = [&] {
        DAIS::ItemErrors_var errors;
        CHECK(
            DA::IO::ItemStates_var(group->sync_read(DA::IO::DS_CACHE, group.handles, errors.out()))
                ->length() == count);
    };
    return medians({[&] { return rate_of(read) * count; }}, 5)[0];
}

double changes(const Session &s)
{
    const Group group(s, tag_paths(PLANT_TAGS));
    Listener &listener = Listener::on(group);
    const auto hear_all = [&] {
        for (unsigned heard = 0; heard < PLANT_TAGS;)
            heard += listener.next().states.length();
    };
    hear_all();
    double value = 0;
    return medians({[&] {
                       const DA::IO::ItemUpdates updates =
                           group.updates([&](auto) { return of_double(value - 1); });
                       value--;
                       return PLANT_TAGS /
                              seconds_of([&] { delete group->sync_write(updates), hear_all(); });
                   }},
                   5)[0];
}

void run()
{
    heading("Beside node-opcua, on 100,000 tags");
    const Rates peer = of_peer();
    const Daemon daemon({Daemon::tag_list(PLANT_TAGS)}, {"--durability", "relaxed"});
    const Session s(daemon.server);
    report("read of 1000", "M items/s", reads(s, 1000) / 1e6, "node-opcua", peer.small_reads / 1e6);
    report("read of 10000", "M items/s", reads(s, 10000) / 1e6, "node-opcua",
           peer.large_reads / 1e6);
    report("100,000 changed and delivered", "M items/s", changes(s) / 1e6, "node-opcua",
           peer.changes / 1e6);
    s.session->destroy();
}

const Suite suite("peer", run);

} // namespace
