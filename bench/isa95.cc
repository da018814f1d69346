// ISA-95 transactions: the cost of one among many objects, and of a large message.
#include "bench.hh"

#include <curl/curl.h>

namespace
{

std::string message(const std::string &verb, const std::string &noun, const std::string &body)
{
    return "<" + verb + noun + " xmlns='http://www.mesa.org/xml/B2MML-V0600'><DataArea><" + verb +
           "/>" + body + "</DataArea></" + verb + noun + ">";
}

class Client
{
public:
    explicit Client(const Daemon &daemon)
    {
        curl_easy_setopt(curl_, CURLOPT_URL, (daemon.http + "/isa95").c_str());
        curl_easy_setopt(curl_, CURLOPT_HTTPHEADER, headers_);
        curl_easy_setopt(curl_, CURLOPT_WRITEDATA, &answer_);
        curl_easy_setopt(curl_, CURLOPT_WRITEFUNCTION, take);
    }
    Client(const Client &) = delete;
    Client &operator=(const Client &) = delete;
    ~Client()
    {
        curl_easy_cleanup(curl_);
        curl_slist_free_all(headers_);
    }

    const std::string &post(const std::string &xml, long expected)
    {
        long status = 0;
        answer_.clear();
        curl_easy_setopt(curl_, CURLOPT_POSTFIELDS, xml.c_str());
        CHECK(curl_easy_perform(curl_) == CURLE_OK);
        curl_easy_getinfo(curl_, CURLINFO_RESPONSE_CODE, &status);
        CHECK(status == expected);
        return answer_;
    }

private:
    static size_t take(char *bytes, size_t size, size_t count, void *answer)
    {
        static_cast<std::string *>(answer)->append(bytes, size * count);
        return size * count;
    }

    CURL *curl_ = curl_easy_init();
    curl_slist *headers_ = curl_slist_append(nullptr, "Content-Type: application/xml");
    std::string answer_;
};

std::string lot(unsigned number, unsigned value)
{
    return "<MaterialLot><ID>L" + std::to_string(number) +
           "</ID><MaterialDefinitionID>Flour</MaterialDefinitionID><MaterialLotProperty><ID>"
           "Moisture</ID><Value><ValueString>" +
           std::to_string(value) +
           "</ValueString><DataType>double</DataType></Value></MaterialLotProperty></MaterialLot>";
}

std::string lots(unsigned count)
{
    std::string body;
    for (unsigned i = 0; i < count; i++)
        body += lot(i, 0);
    return scratch_file("lots-" + std::to_string(count) + ".xml",
                        message("Sync", "MaterialLot", body));
}

void exact_ids()
{
    const Daemon many({lots(100000)}), few({lots(1000)});
    Client to_many(many), to_few(few);
    unsigned turn = 0;
    const auto get = [&](Client &client, unsigned count) {
        return 1e6 / rate_of([&] {
                   const std::string id = "<ID>L" + std::to_string(++turn * 7919 % count) + "</ID>";
                   const std::string asked = "<MaterialLot>" + id + "</MaterialLot>";
                   CHECK(client.post(message("Get", "MaterialLot", asked), 200).find(id) !=
                         std::string::npos);
               });
    };
    const auto change = [&](Client &client, unsigned count) {
        return 1e6 / rate_of([&] {
                   turn++;
                   client.post(message("Change", "MaterialLot", lot(turn * 7919 % count, turn)),
                               204);
               });
    };
    const auto costs =
        medians({[&] { return get(to_many, 100000); }, [&] { return get(to_few, 1000); },
                 [&] { return change(to_many, 100000); }, [&] { return change(to_few, 1000); }},
                5);
    report("GET of one among 100,000", "us", costs[0], "among 1,000", costs[1], "at most 2");
    report("CHANGE of one among 100,000", "us", costs[2], "among 1,000", costs[3], "at most 2");
}

double seconds_a_megabyte(unsigned megabytes)
{
    std::string body = "<OperationsSchedule><ID>Year</ID>";
    for (unsigned i = 0; body.size() < megabytes * 1000000UL; i++)
        body += "<OperationsRequest><ID>R" + std::to_string(i) +
                "</ID><StartTime>2024-05-01T08:00:00Z</StartTime><SegmentRequirement><ID>1</ID>"
                "<ProcessSegmentID>Mix</ProcessSegmentID><MaterialRequirement>"
                "<MaterialDefinitionID>Flour</MaterialDefinitionID><Quantity><QuantityString>12.5"
                "</QuantityString><DataType>decimal</DataType><UnitOfMeasure>kg</UnitOfMeasure>"
                "</Quantity></MaterialRequirement></SegmentRequirement></OperationsRequest>";
    const std::string xml =
        message("Process", "OperationsSchedule", body + "</OperationsSchedule>");
    const Daemon daemon(Strings{}, {"--max-body", "60000000"});
    Client client(daemon);
    return seconds_of([&] { client.post(xml, 204); }) / megabytes;
}

void run()
{
    heading("ISA-95 transactions, over HTTP");
    exact_ids();
    const auto costs =
        medians({[] { return seconds_a_megabyte(50); }, [] { return seconds_a_megabyte(5); }}, 3);
    report("a megabyte of a 50 MB schedule", "ms", 1000 * costs[0], "of a 5 MB one",
           1000 * costs[1], "at most 2");
}

const Suite suite("isa95", run);

} // namespace
