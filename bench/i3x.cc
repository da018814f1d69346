// The HTTP face: i3x.py measures it alone, and this what it costs DAIS.
#include "bench.hh"

#include <csignal>

namespace
{

void run()
{
    heading("i3X, on 100,000 tags");
    Process alone({"env", "PYTHONPATH=tests", g_getenv("python"), "bench/i3x.py"});
    for (int row = 0; row < 2; row++)
        printf("  %s\n", alone.read_line().c_str());
    CHECK(alone.wait() == 0);

    const Daemon daemon({Daemon::tag_list(PLANT_TAGS)});
    const Session s(daemon.server);
    const Group group(s, tag_paths(1000));
    const std::string script = scratch_file("post.lua", R"(wrk.method = "POST"
wrk.body = '{"elementIds": ["Area0/Tag1"]}'
wrk.headers["Content-Type"] = "application/json")");
    const auto read = [&] {
        return rate_of(
                   [&] {
                       DAIS::ItemErrors_var errors;
                       delete group->sync_read(DA::IO::DS_CACHE, group.handles, errors.out());
                   },
                   1) /
               1000;
    };
    const auto loaded = [&] {
        Process wrk(
            {"wrk", "-t1", "-c16", "-d60s", "-s", script, daemon.http + "/v1/objects/value"});
        const double rate = read();
        wrk.signal(SIGKILL);
        wrk.wait();
        return rate;
    };
    const auto rates = medians({loaded, read}, 5);
    report("sync_read of 1000 under that load", "M items/s", rates[0], "alone", rates[1], "0.5");
}

const Suite suite("i3x", run);

} // namespace
