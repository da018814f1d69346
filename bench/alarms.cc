// Expressions, and alarms.
#include "bench.hh"
#include "omni/events.hh"

#include <libxml/parser.h>
#include <libxml/xpath.h>

namespace
{

xmlDoc *exported(const Daemon &daemon)
{
    const std::string path = daemon.folder + "/model.xml";
    CHECK(Process({"sh", "-c", R"("$DAISD" export --db "$0" > "$1")", daemon.folder + "/store.db",
                   path})
              .wait() == 0);
    return xmlReadFile(path.c_str(), nullptr, XML_PARSE_HUGE);
}

// libxml2 gets the quickest way to ask, and daisd's time includes the call.
void filtering()
{
    Daemon daemon({Daemon::tag_list(PLANT_TAGS, ",unit,max", ",kPa,1e6")});
    daemon.stop();
    xmlDoc *document = exported(daemon);
    xmlXPathContext *context = xmlXPathNewContext(document);
    daemon.start({});
    const Session s(daemon.server);
    for (const std::string expression :
         {"Analog.value < 500", "../label = 'Area7' and Analog.value > 7500",
          "Analog.engineeringUnit = 'kPa' and not(Analog.value <= Analog.maxValue)"}) {
        xmlXPathCompExpr *compiled = xmlXPathCompile(
            reinterpret_cast<const xmlChar *>(("/descendant::Analog[" + expression + "]").c_str()));
        int ours = 0, theirs = 0;
        const auto filter = [&] {
            const DAIS::Node::Iterator_var found =
                s.nodes->find_by_type(NULL_ID, ("xpath:" + expression).c_str(), {});
            ours = static_cast<int>(found->max_left());
            found->destroy();
        };
        const auto search = [&] {
            xmlXPathObject *found = xmlXPathCompiledEval(compiled, context);
            theirs = xmlXPathNodeSetGetLength(found->nodesetval);
            xmlXPathFreeObject(found);
        };
        const auto rates = medians({[&] { return PLANT_TAGS / seconds_of(filter) / 1e6; },
                                    [&] { return PLANT_TAGS / seconds_of(search) / 1e6; }});
        CHECK(ours == theirs);
        report(expression.substr(0, 44), "M nodes/s", rates[0], "libxml2", rates[1], "1.0, aim 5");
        xmlXPathFreeCompExpr(compiled);
    }
    xmlXPathFreeContext(context);
    xmlFreeDoc(document);
}

void cost_of_a_change()
{
    const Strings flags = {"--durability", "relaxed"};
    const Daemon many({Daemon::tag_list(PLANT_TAGS, ",hi", ",1e9")}, flags),
        few({Daemon::tag_list(1000, ",hi", ",1e9")}, flags);
    const Session in_many(many.server), in_few(few.server);
    for (const unsigned count : {1, 1000}) {
        const auto cost = [&](const Group &group) {
            const DA::IO::ItemUpdates updates[] = {
                group.updates([](auto) { return of_double(1); }),
                group.updates([](auto) { return of_double(2); })};
            unsigned turn = 0;
            return 1e6 / count /
                   rate_of([&] { delete group->sync_write(updates[turn++ % 2]); }, 0.1);
        };
        const Group of_many(in_many, tag_paths(count)), of_few(in_few, tag_paths(count));
        const auto costs =
            medians({[&] { return cost(of_many); }, [&] { return cost(of_few); }}, 11);
        report("a change, " + std::to_string(count) + " a call, 100,000 alarms", "us", costs[0],
               "1,000 alarms", costs[1], "at most 2");
    }
}

void burst()
{
    const Daemon daemon({Daemon::tag_list(PLANT_TAGS, ",hi", ",1e9")});
    const Session s(daemon.server);
    const EventSession e(daemon.server);
    const Group group(s, tag_paths(PLANT_TAGS));
    Subscriber &in = Subscriber::to(e);
    const double seconds = seconds_of([&] {
        write_tags(group, 2e9);
        for (unsigned i = 0; i < PLANT_TAGS; i++)
            CHECK(in.event().simple_event.source_pathname.in() + std::string("/value") ==
                  Daemon::tag_path(i));
    });
    report("100,000 alarms stored and delivered in order", "s", seconds);
    e.session->destroy();
}

void run()
{
    heading("Expressions and alarms, on 100,000 tags");
    filtering();
    cost_of_a_change();
    burst();
}

const Suite suite("alarms", run);

} // namespace
