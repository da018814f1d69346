#include "bench.hh"

#include <algorithm>
#include <map>

static std::map<std::string, void (*)()> &suites()
{
    static std::map<std::string, void (*)()> all;
    return all;
}

Suite::Suite(const char *name, void (*run)())
{
    suites()[name] = run;
}

double percentile(std::vector<double> figures, double share)
{
    std::sort(figures.begin(), figures.end());
    return figures[static_cast<size_t>(share * static_cast<double>(figures.size() - 1))];
}

std::vector<double> medians(const std::vector<Trial> &trials, int turns)
{
    std::vector<std::vector<double>> figures(trials.size());
    for (int turn = 0; turn < turns; turn++)
        for (size_t i = 0; i < trials.size(); i++)
            figures[i].push_back(trials[i]());
    std::vector<double> result(trials.size());
    std::transform(figures.begin(), figures.end(), result.begin(),
                   [](auto &f) { return percentile(f, 0.5); });
    return result;
}

double seconds_of(const std::function<void()> &work)
{
    const auto start = Clock::now();
    work();
    return std::chrono::duration<double>(Clock::now() - start).count();
}

double rate_of(const std::function<void()> &step, double seconds)
{
    double spent = 0, steps = 0;
    for (; spent < seconds; steps++)
        spent += seconds_of(step);
    return steps / spent;
}

void heading(const char *title)
{
    printf("\n%s\n", title);
}

void report(const std::string &what, const char *unit, double ours, const char *baseline,
            double theirs, const char *target)
{
    printf("  %-44s %9.4g %-9s %-14s %9.4g %7.2f x  %s\n", what.c_str(), ours, unit, baseline,
           theirs, ours / theirs, target);
}

void report(const std::string &what, const char *unit, double ours, const char *target)
{
    printf("  %-44s %9.4g %-44s  %s\n", what.c_str(), ours, unit, target);
}

Strings tag_paths(unsigned count)
{
    Strings paths;
    for (unsigned i = 0; i < count; i++)
        paths.push_back(Daemon::tag_path(i));
    return paths;
}

std::string own_program()
{
    g_autofree char *path = g_file_read_link("/proc/self/exe", nullptr);
    return path;
}

int main(int argc, char **argv)
{
    setlinebuf(stdout);
    start_orb("1.2");
    if (argc == 2 && std::string(argv[1]) == "--baselines")
        return run_baselines();
    for (int i = 1; i < argc; i++) {
        if (!suites().count(argv[i])) {
            fprintf(stderr, "bench: there is no suite \"%s\"\n", argv[i]);
            return 2;
        }
    }
    for (const auto &[name, run] : suites())
        if (argc == 1 || std::find(argv + 1, argv + argc, name) != argv + argc)
            run();
    return 0;
}
