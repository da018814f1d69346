// Importing, restarting and browsing large plants, and the memory they take.
#include "bench.hh"

#include <sstream>

namespace
{

struct Figures {
    double import, restart, browse, bytes_each;
};

Figures measure(const std::string &file, unsigned tags)
{
    Daemon daemon(Strings{});
    daemon.stop();
    Figures figures = {};
    figures.import = seconds_of([&] {
        CHECK(Process({g_getenv("DAISD"), "import", "--db", daemon.folder + "/store.db", file},
                      daemon.folder + "/log")
                  .wait() == 0);
    });
    figures.restart = seconds_of([&] { daemon.start({}); });
    // All of the process counts, its code and libraries too.
    figures.bytes_each = static_cast<double>(daemon.process->resident_kb()) * 1024 / tags;
    const Session s(daemon.server);
    figures.browse = seconds_of([&] {
        const DAIS::Node::Iterator_var all = s.nodes->find_by_type(s.node("/plant"), "*/Tag*", {});
        CHECK(all->max_left() == tags);
        for (DAIS::Node::Descriptions_var batch; all->next_n(tags, batch.out());)
            continue;
    });
    return figures;
}

std::string plant(unsigned tags, unsigned parents, bool dressed)
{
    std::ostringstream text;
    text << (dressed ? "path,value,unit,min,max,description\n" : "path,value\n");
    for (uint64_t row = 0; row < tags; row++) {
        const uint64_t i = row * 7919 % tags; // Not in order.
        text << "Area" << i % parents << "/Tag" << i << "," << i;
        if (dressed)
            text << ",kPa,0,1000000,Pressure at point " << i;
        text << "\n";
    }
    return scratch_file("plant.csv", text.str());
}

void compare(const char *title, unsigned tags, unsigned parents, bool dressed)
{
    heading(title);
    const std::string large = plant(tags, parents, dressed),
                      small = plant(tags / 10, (parents + 9) / 10, dressed);
    std::vector<Figures> many, few;
    for (int turn = 0; turn < 3; turn++) {
        many.push_back(measure(large, tags));
        few.push_back(measure(small, tags / 10));
    }
    const auto median = [](const std::vector<Figures> &all, double Figures::*figure) {
        return percentile({all[0].*figure, all[1].*figure, all[2].*figure}, 0.5);
    };
    for (const auto &[what, figure] : {std::pair("import", &Figures::import),
                                       {"restart", &Figures::restart},
                                       {"browse all", &Figures::browse}})
        report(what, "s", median(many, figure), "a tenth", median(few, figure), "at most 15");
    if (tags >= 1000000)
        report("resident memory", "bytes a tag", median(many, &Figures::bytes_each), "at most 380");
}

void run()
{
    compare("1,000,000 tags with a value", 1000000, 1000, false);
    compare("1,000,000 tags with a value, unit, range and description", 1000000, 1000, true);
    compare("100,000 tags under one parent", 100000, 1, false);
}

const Suite suite("scale", run);

} // namespace
