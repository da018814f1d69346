// A node-opcua server of tags, with its own client or with the gateway.
#ifndef OPCUA_HH
#define OPCUA_HH

#include "bench.hh"

// A program that says "ready URL", and then answers each line of JSON with one.
class NodeProgram
{
public:
    explicit NodeProgram(const Strings &command) : process_(command, scratch_file("node.log", ""))
    {
        const std::string line = process_.read_line();
        CHECK(g_str_has_prefix(line.c_str(), "ready "));
        url = line.substr(strlen("ready "));
    }

    // Returns the result, if that is a number.
    double call(const std::string &name, const std::string &arguments = "")
    {
        process_.write_line("[\"" + name + "\"" + (arguments.empty() ? "" : ",") + arguments + "]");
        const std::string line = process_.read_line();
        CHECK(g_str_has_prefix(line.c_str(), "{\"result\":"));
        return g_ascii_strtod(line.c_str() + strlen("{\"result\":"), nullptr);
    }

    std::string url;

private:
    Process process_;
};

struct OpcUaServer : NodeProgram {
    OpcUaServer()
        : NodeProgram({"node", "--max-old-space-size=4096", "tests/opcua/server.mjs", "--pki",
                       pki(), "--variables", std::to_string(PLANT_TAGS)})
    {
    }

    // A new folder for certificates.
    static std::string pki() { return scratch_file("pki", "") + ".d"; }

    // Each gives a new value to every tag, or to the first, and returns it.
    std::string change_all()
    {
        return call("change", std::to_string(++value)), std::to_string(value);
    }
    std::string change_one()
    {
        return call("set", "\"Area0/Tag0\"," + std::to_string(++value)), std::to_string(value);
    }

    int value = 0;
};

struct OpcUaClient : NodeProgram {
    explicit OpcUaClient(OpcUaServer &its_server)
        : NodeProgram({"node", "--max-old-space-size=4096", "bench/opcua.mjs", OpcUaServer::pki(),
                       its_server.url, std::to_string(PLANT_TAGS)}),
          server(its_server)
    {
    }

    // In millions a second, from changing every tag to having heard of each.
    double changes()
    {
        call("watch");
        const auto round = [&] {
            call("until", server.change_all() + "," + std::to_string(PLANT_TAGS));
        };
        return medians({[&] { return PLANT_TAGS / seconds_of(round) / 1e6; }}, 5)[0];
    }

    OpcUaServer &server;
};

#endif
