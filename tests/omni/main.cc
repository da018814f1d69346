// The tests that use omniORB's C++ stubs. DAISD_TEST_GIOP is the version to speak.
#include "harness.hh"

int run_subscriber(const char *address, unsigned tags);

int main(int argc, char **argv)
{
    const char *version = g_getenv("DAISD_TEST_GIOP");
    if (argc == 4 && std::string(argv[1]) == "subscriber") {
        start_orb("1.2");
        return run_subscriber(argv[2], std::stoul(argv[3]));
    }
    g_test_init(&argc, &argv, nullptr);
    start_orb(version ? version : "1.2");
    Case::add_all();
    return g_test_run();
}
