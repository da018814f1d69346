// Benchmarks. Each case runs beside its baselines, in turns, and reports medians.
#ifndef BENCH_HH
#define BENCH_HH

#include "omni/harness.hh"

#include <atomic>

constexpr unsigned PLANT_TAGS = 100000;

// Returns a figure for one turn.
using Trial = std::function<double()>;

// Runs the trials in turn, several times, and returns the median of each.
std::vector<double> medians(const std::vector<Trial> &trials, int turns = 7);
double percentile(std::vector<double> figures, double share);

double seconds_of(const std::function<void()> &work);
// Repeats `step` for a fraction of a second, and returns how many it did a second.
double rate_of(const std::function<void()> &step, double seconds = 0.3);

void heading(const char *title);
// One line: a figure of daisd's, that of a baseline, and their ratio.
void report(const std::string &what, const char *unit, double ours, const char *baseline,
            double theirs, const char *target = "");
void report(const std::string &what, const char *unit, double ours, const char *target = "");

Strings tag_paths(unsigned count);
std::string own_program();

// Counts what all its clients are sent.
class Counter
{
public:
    DA::IO::Callback_var new_client() { return (new Client(*this))->_this(); }
    uint64_t count() const { return count_; }
    void await(uint64_t count)
    {
        std::unique_lock lock(mutex_);
        wanted_ = count;
        CHECK(reached_.wait_for(lock, PATIENCE, [&] { return count_ >= count; }));
    }

private:
    struct Client : Listener {
        explicit Client(Counter &owner) : counter(owner) {}
        void on_data_change(CORBA::ULong, CORBA::Boolean, const DA::IO::ItemStates &states) override
        {
            const std::lock_guard lock(counter.mutex_);
            if ((counter.count_ += states.length()) >= counter.wanted_)
                counter.reached_.notify_one();
        }
        Counter &counter;
    };

    std::mutex mutex_;
    std::condition_variable reached_;
    std::atomic<uint64_t> count_ = 0;
    uint64_t wanted_ = 0;
};

// Registers a suite under the name that scripts/bench takes.
struct Suite {
    Suite(const char *name, void (*run)());
};

// The bare servant and the floor, in a process of their own like the daemon's.
int run_baselines();
struct Baselines {
    Baselines();
    // Sends and receives so many bytes over a plain socket.
    void exchange(uint32_t request, uint32_t reply);

    Process process;
    DA::IO::SyncIO_var sync_io;
    DA::SimpleIO::IHome_var io;
    DA::IO::ConnectionPoint_var pump; // Each callback set starts a pump; nil stops them all.

private:
    int socket_ = -1;
    std::vector<uint32_t> buffer_;
};

#endif
