// Runs a real daemon and talks to it through omniORB's own C++ stubs, which
// share none of daisd's marshalling. The benchmarks use this too.
//
// DAISD names the daemon, DAISD_TEST_DATA the folder of test files.
#ifndef HARNESS_HH
#define HARNESS_HH

#include "omni/dais.hh"

#include <glib.h>

#include <chrono>
#include <cmath>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace DA = DAIS::DataAccess;
namespace AE = DAIS::AlarmsAndEvents;
namespace DAF = DAFDescriptions;
using Strings = std::vector<std::string>;
using Clock = std::chrono::steady_clock;

constexpr CORBA::ULong GOOD = DAIS::OPC_QUALITY_GOOD | DAIS::EXQ_SOURCE_PROCESS;
constexpr auto PATIENCE = std::chrono::seconds(60);
constexpr DAIS::ResourceID NULL_ID = {0, 0}, STRANGE_ID = {1, 2};

extern CORBA::ORB_var orb;
void start_orb(const char *giop_version);

// Registers a GTest case.
struct Case {
    Case(const char *path, void (*run)());
    static void add_all();
};
#define TEST(suite, name)                                                                          \
    static void suite##_##name();                                                                  \
    static const Case suite##_##name##_case("/" #suite "/" #name, suite##_##name);                 \
    static void suite##_##name()

#define CHECK(condition) g_assert_true(condition)
#define CHECK_TEXT(a, b)                                                                           \
    do {                                                                                           \
        const std::string &left_ = (a), &right_ = (b);                                             \
        g_assert_cmpstr(left_.c_str(), ==, right_.c_str());                                        \
    } while (false)
#define CHECK_RAISES(Exception, statement)                                                         \
    try {                                                                                          \
        statement;                                                                                 \
        g_error("%s:%d: %s was not raised", __FILE__, __LINE__, #Exception);                       \
    } catch (const Exception &) {                                                                  \
    }

// Polls until the condition holds, and fails the test if it never does.
void wait_until(const std::function<bool()> &condition);

std::string join(const Strings &parts);

// A child process that dies with this one.
class Process
{
public:
    // Standard error goes to `log`, if given.
    explicit Process(const Strings &arguments, const std::string &log = "");
    ~Process();
    std::string read_line();
    void write_line(const std::string &line) const;
    void signal(int number) const;
    // Returns the exit status, or minus the signal.
    int wait();
    long resident_kb() const;
    double cpu_seconds() const;

private:
    GPid pid_ = 0;
    int in_ = -1;
    FILE *out_ = nullptr;
};

class Daemon
{
public:
    // With no files among the arguments, add test_plant().
    explicit Daemon(const Strings &arguments = test_plant(), const Strings &more = {});
    ~Daemon();
    static Strings test_plant();
    // A tag list of /plant/Area<i / 1000>/Tag<i>, whose value is i.
    static std::string tag_list(unsigned count, const std::string &columns = "",
                                const std::string &cells = "");
    static std::string tag_path(unsigned i);

    void start(const Strings &arguments);
    // Checks that it exits cleanly, which under a sanitizer means much.
    void stop();
    void crash();
    std::string log() const;

    std::string folder, address, http;
    std::unique_ptr<Process> process;
    DAIS::Server_var server;

private:
    Strings flags_;
};

// A file in a folder that is removed at exit. Returns its path.
std::string scratch_file(const std::string &name, const std::string &contents);

DAIS::SimpleValue of_double(double number);
DAIS::SimpleValue of_text(const char *text);
DAIS::SimpleValue of_int(CORBA::Long number);
DAIS::ServerItemIdentification by_path(const std::string &pathname);
DAIS::ServerItemIdentification by_id(const DAIS::ItemID &item);
// Such as "double 1.5" or "string hello".
std::string show(const DAIS::SimpleValue &value);

inline bool operator==(const DAIS::ResourceID &a, const DAIS::ResourceID &b)
{
    return a.container == b.container && a.fragment == b.fragment;
}

template <typename Sequence, typename T> Sequence sequence(const std::vector<T> &elements)
{
    Sequence result;
    result.length(elements.size());
    for (CORBA::ULong i = 0; i < elements.size(); i++) {
        if constexpr (std::is_same_v<T, std::string>)
            result[i] = elements[i].c_str();
        else
            result[i] = elements[i];
    }
    return result;
}

inline DAIS::ResourceIDs ids(const std::vector<DAIS::ResourceID> &list)
{
    return sequence<DAIS::ResourceIDs>(list);
}

inline DAIS::Strings strings(const Strings &list)
{
    return sequence<DAIS::Strings>(list);
}

template <typename Reference> std::shared_ptr<Reference> owned(Reference *reference)
{
    return {reference, [](Reference *held) { CORBA::release(held); }};
}

// Takes all that an iterator has, and destroys it.
template <typename Description, typename Batch, typename Iterator>
std::vector<Description> drain(Iterator *raw)
{
    const auto iterator = owned(raw);
    std::vector<Description> all;
    for (bool more = true; more;) {
        typename Batch::_var_type batch;
        more = iterator->next_n(100000, batch.out());
        all.insert(all.end(), batch->get_buffer(), batch->get_buffer() + batch->length());
    }
    iterator->destroy();
    return all;
}

template <typename List> std::string labels_of(const List &list, size_t count)
{
    Strings labels;
    for (size_t i = 0; i < count; i++)
        labels.emplace_back(list[i].label.in());
    return join(labels);
}

std::vector<DAIS::Node::Description> drain_nodes(DAIS::Node::Iterator_ptr iterator);
std::string labels(DAIS::Node::Iterator_ptr iterator);
std::string labels(DA::Item::Iterator_ptr iterator);

// A data access session, with its homes.
struct Session {
    explicit Session(DAIS::Server_ptr server, const char *name = "", const char *view = "default");
    DAIS::ResourceID node(const std::string &pathname) const;
    DAIS::ItemID item(const std::string &pathname) const;
    DA::SimpleIO::ItemState read(const std::string &pathname) const;
    DAIS::Error write(const std::string &pathname, const DAIS::SimpleValue &value,
                      CORBA::ULong quality = GOOD, DAIS::DateTime time = 0) const;

    DA::Session_var session;
    DA::Node::IHome_var nodes;
    DA::Item::IHome_var items;
    DAIS::Type::IHome_var types;
    DAIS::Property::IHome_var properties;
    DA::SimpleIO::IHome_var io;
    DA::Group::IHome_var groups;
};

DA::Group::State group_state(const char *name = "", CORBA::ULong rate = 0, double deadband = 0);
DA::GroupEntry::Description entry(const std::string &pathname, CORBA::ULong client_handle,
                                  DAIS::SimpleValueType type = 0, bool active = true);

// A group whose client handles count from 0.
struct Group {
    Group(const Session &session, const Strings &pathnames,
          const DA::Group::State &state = group_state());
    DA::IO::ItemStates read(DA::IO::DataSource source = DA::IO::DS_CACHE) const;
    DA::IO::ItemUpdates updates(const std::function<DAIS::SimpleValue(CORBA::ULong)> &value) const;
    DAIS::ServerItemHandles some(const std::vector<unsigned> &indexes) const;
    DA::Group::Manager_ptr operator->() const { return manager; }

    DA::Group::Manager_var manager;
    DAIS::ServerItemHandles handles;
};

// What a callback object has received, for a test to wait on.
template <typename T> class Inbox
{
public:
    void put(T message)
    {
        std::unique_lock lock(mutex_);
        messages_.push_back(std::move(message));
        changed_.notify_all();
        changed_.wait(lock, [this] { return !held_; });
    }
    T next()
    {
        std::unique_lock lock(mutex_);
        CHECK(changed_.wait_for(lock, PATIENCE, [this] { return !messages_.empty(); }));
        T message = std::move(messages_.front());
        messages_.pop_front();
        return message;
    }
    // While held, callbacks arrive but do not return: a client that hangs.
    void hold(bool held)
    {
        const std::lock_guard lock(mutex_);
        held_ = held;
        changed_.notify_all();
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<T> messages_;
    bool held_ = false;
};

struct Call {
    std::string operation;
    CORBA::ULong transaction;
    bool all_good;
    DA::IO::ItemStates states;
    DAIS::ItemErrors errors;
    Clock::time_point time = Clock::now();

    // Such as "change#0 0=double 5, 1=int 7".
    std::string summary() const;
};

// Servants live until the process ends, as a callback may be late.
class Listener : public POA_DAIS::DataAccess::IO::Callback, public Inbox<Call>
{
public:
    static Listener &on(const Group &group);
    void on_data_change(CORBA::ULong id, CORBA::Boolean good,
                        const DA::IO::ItemStates &states) override;
    void on_read_complete(CORBA::ULong id, CORBA::Boolean good, const DA::IO::ItemStates &states,
                          const DAIS::ItemErrors &errors) override;
    void on_write_complete(CORBA::ULong id, const DAIS::ItemErrors &errors) override;
    void on_cancel_complete(CORBA::ULong id) override;

    // Shows that no callback is on its way, by a read that must be answered first.
    void expect_nothing(const Group &group);
};

#endif
