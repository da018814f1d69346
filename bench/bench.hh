// Benchmarks. Each case runs beside its baselines, in turns, and reports medians.
#ifndef BENCH_HH
#define BENCH_HH

#include "omni/harness.hh"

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
