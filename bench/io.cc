// Reads, writes, and the making of entries.
#include "bench.hh"

#include <sqlite3.h>

#include <numeric>
#include <random>

namespace
{

// Items from all over the plant, so that caches help no more than they would in use.
std::vector<CORBA::ULongLong> scattered(unsigned count)
{
    std::vector<CORBA::ULongLong> all(PLANT_TAGS);
    std::iota(all.begin(), all.end(), 0);
    std::shuffle(all.begin(), all.end(), std::mt19937(count));
    all.resize(count);
    return all;
}

Strings paths_of(const std::vector<CORBA::ULongLong> &tags)
{
    Strings paths;
    std::transform(tags.begin(), tags.end(), std::back_inserter(paths), Daemon::tag_path);
    return paths;
}

void sync_read(const Session &s, Baselines &bare, unsigned count)
{
    const Group group(s, paths_of(scattered(count)));
    const auto indexes = sequence<DAIS::ServerItemHandles>(scattered(count));
    const auto reading = [&](DA::IO::SyncIO_ptr io, const DAIS::ServerItemHandles &handles) {
        return rate_of(
            [&] {
                DAIS::ItemErrors_var errors;
                CHECK(DA::IO::ItemStates_var(io->sync_read(DA::IO::DS_CACHE, handles, errors.out()))
                          ->length() == count);
            },
            0.05);
    };
    const auto rates = medians(
        {[&] { return reading(group.manager, group.handles); },
         [&] { return reading(bare.sync_io, indexes); },
         [&] { return rate_of([&] { bare.exchange(96 + 8 * count, 40 + 40 * count); }, 0.05); }},
        41);
    const std::string what = "sync_read of " + std::to_string(count);
    if (count == 1) {
        report(what + ", round trip", "us", 1e6 / rates[0], "bare servant", 1e6 / rates[1],
               "at most 1.2, aim 1.0");
        report("", "us", 1e6 / rates[0], "floor", 1e6 / rates[2]);
    } else {
        report(what, "M items/s", rates[0] * count / 1e6, "bare servant", rates[1] * count / 1e6,
               "1.0, aim 1.5");
        report("", "M items/s", rates[0] * count / 1e6, "floor", rates[2] * count / 1e6);
    }
}

void simple_read(const Session &s, const Baselines &bare)
{
    std::vector<DAIS::ServerItemIdentification> names;
    for (const std::string &path : paths_of(scattered(1000)))
        names.push_back(by_path(path));
    const auto ids = sequence<DAIS::ServerItemIdentifications>(names);
    const auto reading = [&](DA::SimpleIO::IHome_ptr io) {
        return rate_of([&] {
                   DA::SimpleIO::ItemErrors_var errors;
                   CHECK(DA::SimpleIO::ItemStates_var(
                             io->read(DA::SimpleIO::DS_CACHE, ids, errors.out()))
                             ->length() == 1000);
               }) /
               1000;
    };
    const auto rates = medians({[&] { return reading(s.io); }, [&] { return reading(bare.io); }});
    report("SimpleIO.read of 1000 pathnames", "M items/s", rates[0], "bare servant", rates[1],
           "0.5, aim 0.8");
}

// One row a sample, in a file beside the daemon's, as durable as that is.
class RowBySample
{
public:
    RowBySample(const std::string &path, const char *table)
    {
        sqlite3_open(path.c_str(), &db_);
        run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
        run(table);
        sqlite3_prepare_v2(db_, "INSERT INTO sample VALUES (?, ?, ?, ?)", -1, &insert_, nullptr);
    }
    ~RowBySample()
    {
        sqlite3_finalize(insert_);
        sqlite3_close(db_);
    }
    void insert(const std::vector<CORBA::ULongLong> &items)
    {
        run("BEGIN");
        time_++;
        for (const CORBA::ULongLong item : items) {
            sqlite3_bind_int64(insert_, 1, static_cast<int64_t>(item));
            sqlite3_bind_int64(insert_, 2, time_);
            sqlite3_bind_double(insert_, 3, static_cast<double>(time_) + 0.5);
            sqlite3_bind_int(insert_, 4, GOOD);
            CHECK(sqlite3_step(insert_) == SQLITE_DONE);
            sqlite3_reset(insert_);
        }
        run("COMMIT");
    }

private:
    void run(const char *sql)
    {
        CHECK(sqlite3_exec(db_, sql, nullptr, nullptr, nullptr) == SQLITE_OK);
    }

    sqlite3 *db_ = nullptr;
    sqlite3_stmt *insert_ = nullptr;
    int64_t time_ = 0;
};

void durable_write(const Daemon &daemon, const Session &s)
{
    const auto items = scattered(1000);
    const Group group(s, paths_of(items));
    RowBySample plain(daemon.folder + "/plain.db",
                      "CREATE TABLE sample (item, time, value, quality)");
    RowBySample keyed(
        daemon.folder + "/keyed.db",
        "CREATE TABLE sample (item, time, value, quality, PRIMARY KEY (item, time)) WITHOUT ROWID");
    DA::IO::ItemUpdates updates = group.updates([](auto) { return of_double(0.5); });
    const auto write = [&] {
        for (CORBA::ULong i = 0; i < updates.length(); i++)
            updates[i].value.double_value(updates[i].value.double_value() + 1);
        CHECK(DAIS::ItemErrors_var(group->sync_write(updates))->length() == 0);
    };
    // Each turn is long enough to take in the folding of the journal.
    const auto rates = medians({[&] { return rate_of(write, 4); },
                                [&] { return rate_of([&] { plain.insert(items); }, 1); },
                                [&] { return rate_of([&] { keyed.insert(items); }, 1); }},
                               3);
    report("durable sync_write of 1000, history on", "M items/s", rates[0] / 1e3, "rows, no index",
           rates[1] / 1e3, "1.0, aim 5");
    report("", "M items/s", rates[0] / 1e3, "rows, by item", rates[2] / 1e3);
}

void create_entries()
{
    heading("Making entries");
    const Daemon daemon({Daemon::tag_list(300000)});
    const Session s(daemon.server);
    const auto cost = [&](unsigned count, unsigned batch) {
        std::vector<DA::GroupEntry::Descriptions> calls(count / batch);
        for (unsigned i = 0; i < count; i++) {
            calls[i / batch].length(batch);
            calls[i / batch][i % batch] = entry(Daemon::tag_path(i), i);
        }
        const Group group(s, {});
        const double seconds = seconds_of([&] {
            for (const auto &call : calls) {
                DAIS::ItemErrors_var errors;
                CHECK(DA::GroupEntry::Results_var(group->create_entries(call, errors.out()))
                          ->length() == batch);
            }
        });
        group->destroy();
        return seconds / count * 1e6;
    };
    const auto whole =
        medians({[&] { return cost(300000, 300000); }, [&] { return cost(30000, 30000); }}, 5);
    report("create_entries, 300,000 in one call", "us each", whole[0], "30,000", whole[1],
           "linear");
    const auto singly =
        medians({[&] { return cost(300000, 1); }, [&] { return cost(30000, 1); }}, 1);
    report("create_entries, 300,000 one at a time", "us each", singly[0], "30,000", singly[1],
           "linear");
}

void run_reads()
{
    heading("Reading, on 100,000 tags");
    const Daemon daemon({Daemon::tag_list(PLANT_TAGS)});
    const Session s(daemon.server);
    Baselines bare;
    for (const unsigned count : {1000, 10000, 1})
        sync_read(s, bare, count);
    simple_read(s, bare);
}

void run_writes()
{
    heading("Writing, on 100,000 tags");
    const Daemon daemon({Daemon::tag_list(PLANT_TAGS)});
    durable_write(daemon, Session(daemon.server));
}

const Suite reads("reads", run_reads), writes("writes", run_writes),
    entries("entries", create_entries);

} // namespace
