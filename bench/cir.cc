// The CIR services, on a small registry and a large one.
#include "bench.hh"

#include <arpa/inet.h>
#include <unistd.h>

namespace
{

constexpr unsigned BATCH = 10000;

std::string element(const std::string &name, const std::string &content)
{
    return "<" + name + ">" + content + "</" + name + ">";
}

std::string cirid(unsigned asset)
{
    g_autofree char *text = g_strdup_printf("00000000-0000-1000-8000-%012x", asset);
    return text;
}

// Entries 2n and 2n + 1 are one asset.
std::string creation(unsigned first, unsigned count)
{
    std::string entries;
    for (unsigned i = first; i < first + count; i++)
        entries += element("Entry", element("IDInSource", std::to_string(i)) +
                                        element("SourceID", i % 2 ? "ERP" : "EMS") +
                                        element("CIRID", cirid(i / 2)));
    return element("Registry",
                   element("ID", "R") +
                       element("Category",
                               element("ID", "C") + element("CategorySourceID", "S") + entries)) +
           element("CreateCIRID", "false");
}

class Registry
{
public:
    explicit Registry(unsigned entries)
        : size(entries), daemon_(Strings{}), socket_(socket(AF_INET, SOCK_STREAM, 0))
    {
        const auto port =
            static_cast<uint16_t>(std::stoi(daemon_.http.substr(daemon_.http.rfind(':') + 1)));
        const sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
        CHECK(connect(socket_, reinterpret_cast<const sockaddr *>(&address), sizeof address) == 0);
        for (unsigned first = 0; first < size; first += BATCH) {
            const std::string content = creation(first, BATCH);
            seconds += seconds_of([&] { call("CreateRegistry", content); });
        }
    }
    ~Registry() { close(socket_); }

    std::string call(const std::string &operation, const std::string &content) const
    {
        const std::string body = "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/' "
                                 "xmlns='http://www.openoandm.org/ws-cir/'>" +
                                 element("e:Body", element(operation, content)) + "</e:Envelope>";
        const std::string request =
            "POST /cir HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: text/xml\r\nContent-Length: " +
            std::to_string(body.size()) + "\r\n\r\n" + body;
        CHECK(write(socket_, request.data(), request.size()) ==
              static_cast<ssize_t>(request.size()));
        std::string reply;
        for (char piece[4096]; !g_str_has_suffix(reply.c_str(), "Envelope>\n");) {
            const ssize_t size = read(socket_, piece, sizeof piece);
            CHECK(size > 0);
            reply.append(piece, size);
        }
        CHECK(g_str_has_prefix(reply.c_str(), "HTTP/1.1 200"));
        return reply;
    }

    unsigned size, made = 0;
    double seconds = 0;

private:
    Daemon daemon_;
    int socket_;
};

void run()
{
    heading("CIR, on 1,000,000 entries");
    Registry small(BATCH), large(100 * BATCH);
    report("creation, 10,000 a call", "us/entry", 1e6 * large.seconds / large.size,
           "10,000 entries", 1e6 * small.seconds / small.size, "linear");
    const auto compare = [&](const char *what,
                             const std::function<void(Registry &, unsigned)> &step) {
        const auto cost = [&](Registry &r) {
            return 1e6 / rate_of([&] { step(r, g_random_int() % r.size / 2); }, 0.15);
        };
        const auto costs = medians({[&] { return cost(large); }, [&] { return cost(small); }});
        report(what, "us", costs[0], "10,000 entries", costs[1], "at most 2");
    };
    const auto found = [](const std::string &reply) {
        CHECK(reply.find("ERP") != std::string::npos);
    };
    compare("lookup by identifier", [&](Registry &r, unsigned asset) {
        found(r.call(
            "GetEquivalentEntries",
            element("EntryIdentifier", element("RegistryID", "R") + element("CategoryID", "C") +
                                           element("CategorySourceID", "S") +
                                           element("EntryIDInSource", std::to_string(2 * asset)) +
                                           element("EntrySourceID", "EMS"))));
    });
    compare("lookup by CIRID", [&](Registry &r, unsigned asset) {
        found(r.call("GetEntriesByCIRID", element("ExistingCIRID", cirid(asset))));
    });
    compare("creating one entry", [](Registry &r, unsigned) {
        r.call("CreateRegistry", creation(r.size + r.made++ * 7919 % 9000000, 1));
    });
}

const Suite suite("cir", run);

} // namespace
