#include "harness.hh"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

CORBA::ORB_var orb;

void start_orb(const char *giop_version)
{
    const char *options[][2] = {
        {"nativeCharCodeSet", "UTF-8"},       {"endPoint", "giop:tcp:127.0.0.1:"},
        {"maxGIOPVersion", giop_version},     {"giopMaxMsgSize", "134217728"},
        {"maxGIOPConnectionPerServer", "64"}, {nullptr, nullptr}};
    int none = 0;
    orb = CORBA::ORB_init(none, nullptr, "omniORB4", options);
    const CORBA::Object_var root = orb->resolve_initial_references("RootPOA");
    const PortableServer::POA_var poa = PortableServer::POA::_narrow(root);
    PortableServer::POAManager_var(poa->the_POAManager())->activate();
}

static std::vector<std::pair<const char *, void (*)()>> &cases()
{
    static std::vector<std::pair<const char *, void (*)()>> all;
    return all;
}

Case::Case(const char *path, void (*run)())
{
    cases().emplace_back(path, run);
}

void Case::add_all()
{
    for (const auto &[path, run] : cases())
        g_test_add_func(path, run);
}

void wait_until(const std::function<bool()> &condition)
{
    for (const auto deadline = Clock::now() + PATIENCE; !condition();) {
        CHECK(Clock::now() < deadline);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
}

std::string join(const Strings &parts)
{
    std::string text;
    for (size_t i = 0; i < parts.size(); i++)
        text += (i ? ", " : "") + parts[i];
    return text;
}

static std::string contents_of(const std::string &path)
{
    std::stringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

static std::string new_folder()
{
    static const struct Top {
        std::string path = g_dir_make_tmp("daisd-test-XXXXXX", nullptr);
        ~Top() { std::filesystem::remove_all(path); }
    } top;
    std::string path = top.path + "/XXXXXX";
    return g_mkdtemp(path.data());
}

std::string scratch_file(const std::string &name, const std::string &contents)
{
    std::string path = new_folder() + "/" + name;
    std::ofstream(path) << contents;
    return path;
}

Process::Process(const Strings &arguments, const std::string &log)
{
    std::vector<const char *> argv;
    for (const std::string &argument : arguments)
        argv.push_back(argument.c_str());
    argv.push_back(nullptr);
    const int errors =
        log.empty() ? -1 : open(log.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    int out = -1;
    GError *error = nullptr;
    g_spawn_async_with_pipes_and_fds(
        nullptr, argv.data(), nullptr, GSpawnFlags(G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_SEARCH_PATH),
        [](gpointer) { prctl(PR_SET_PDEATHSIG, SIGKILL); }, nullptr, -1, -1, errors, nullptr,
        nullptr, 0, &pid_, &in_, &out, nullptr, &error);
    g_assert_no_error(error);
    if (errors >= 0)
        close(errors);
    out_ = fdopen(out, "r");
}

Process::~Process()
{
    if (pid_) {
        signal(SIGKILL);
        wait();
    }
    close(in_);
    fclose(out_);
}

std::string Process::read_line()
{
    std::string line;
    for (int c; (c = fgetc(out_)) != EOF && c != '\n';)
        line += static_cast<char>(c);
    return line;
}

void Process::write_line(const std::string &line) const
{
    CHECK(dprintf(in_, "%s\n", line.c_str()) > 0);
}

void Process::signal(int number) const
{
    CHECK(pid_ > 0);
    kill(pid_, number);
}

int Process::wait()
{
    int status = 0;
    waitpid(std::exchange(pid_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

long Process::resident_kb() const
{
    const std::string status = contents_of("/proc/" + std::to_string(pid_) + "/status");
    return std::stol(status.substr(status.find("VmRSS:") + 6));
}

double Process::cpu_seconds() const
{
    clockid_t clock = 0;
    timespec used = {};
    clock_getcpuclockid(pid_, &clock);
    clock_gettime(clock, &used);
    return static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9;
}

Strings Daemon::test_plant()
{
    const std::string data = g_getenv("DAISD_TEST_DATA");
    return {data + "/plant.csv", data + "/model.json", data + "/registry.xml"};
}

std::string Daemon::tag_path(unsigned i)
{
    return "/plant/Area" + std::to_string(i / 1000) + "/Tag" + std::to_string(i) + "/value";
}

std::string Daemon::tag_list(unsigned count, const std::string &columns, const std::string &cells)
{
    std::ostringstream text;
    text << "path,value" << columns << "\n";
    for (unsigned i = 0; i < count; i++)
        text << "Area" << i / 1000 << "/Tag" << i << "," << i << cells << "\n";
    return scratch_file("tags.csv", text.str());
}

Daemon::Daemon(const Strings &arguments, const Strings &more) : folder(new_folder()), flags_(more)
{
    start(arguments);
}

Daemon::~Daemon()
{
    if (process)
        stop();
    std::filesystem::remove_all(folder);
}

void Daemon::start(const Strings &arguments)
{
    Strings all = {g_getenv("DAISD"), "serve",       "--db",       folder + "/store.db",
                   "--iiop",          "127.0.0.1:0", "--ior-file", folder + "/ior",
                   "--http",          "127.0.0.1:0"};
    all.insert(all.end(), flags_.begin(), flags_.end());
    all.insert(all.end(), arguments.begin(), arguments.end());
    process = std::make_unique<Process>(all, folder + "/log");
    std::string word;
    std::istringstream(process->read_line()) >> word >> address >> http;
    if (word != "ready")
        g_error("the daemon did not start:\n%s", log().c_str());
    const std::string ior = contents_of(folder + "/ior");
    const CORBA::Object_var object = orb->string_to_object(ior.substr(0, ior.find('\n')).c_str());
    server = DAIS::Server::_narrow(object);
}

void Daemon::stop()
{
    process->signal(SIGTERM);
    const int status = process->wait();
    process.reset();
    if (status != 0 || log().find("Sanitizer") != std::string::npos ||
        log().find("assertion") != std::string::npos)
        g_error("the daemon ended with status %d:\n%s", status, log().c_str());
}

void Daemon::crash()
{
    process.reset();
}

std::string Daemon::log() const
{
    return contents_of(folder + "/log");
}

DAIS::SimpleValue of_double(double number)
{
    DAIS::SimpleValue value;
    value.double_value(number);
    return value;
}

DAIS::SimpleValue of_text(const char *text)
{
    DAIS::SimpleValue value;
    value.string_value(text);
    return value;
}

DAIS::SimpleValue of_int(CORBA::Long number)
{
    DAIS::SimpleValue value;
    value.int_value(number);
    return value;
}

DAIS::ServerItemIdentification by_path(const std::string &pathname)
{
    DAIS::ServerItemIdentification id;
    id.pathname(pathname.c_str());
    return id;
}

DAIS::ServerItemIdentification by_id(const DAIS::ItemID &item)
{
    DAIS::ServerItemIdentification id;
    id.item(item);
    return id;
}

std::string show(const DAIS::SimpleValue &value)
{
    std::ostringstream text;
    text.precision(16);
    switch (value._d()) {
    case DAF::RESOURCE_TYPE:
        text << "resource " << value.resource_value().container << ":"
             << value.resource_value().fragment;
        break;
    case DAF::URI_TYPE:
        return std::string("uri ") + value.uri_value();
    case DAF::STRING_TYPE:
        return std::string("string ") + value.string_value();
    case DAF::BOOLEAN_TYPE:
        return value.boolean_value() ? "boolean true" : "boolean false";
    case DAF::INT_TYPE:
        return "int " + std::to_string(value.int_value());
    case DAF::UNSIGNED_TYPE:
        return "unsigned " + std::to_string(value.unsigned_value());
    case DAF::DOUBLE_TYPE:
        text << "double " << value.double_value();
        break;
    case DAF::COMPLEX_TYPE:
        text << "complex " << value.complex_value().real << " " << value.complex_value().imaginary;
        break;
    case DAF::DATE_TIME_TYPE:
        return "time " + std::to_string(value.date_time_value());
    case DAF::ULONG_LONG_TYPE:
        return "uint64 " + std::to_string(value.ulong_long_value());
    default:
        return "arm " + std::to_string(value._d());
    }
    return text.str();
}

std::vector<DAIS::Node::Description> drain_nodes(DAIS::Node::Iterator_ptr iterator)
{
    return drain<DAIS::Node::Description, DAIS::Node::Descriptions>(iterator);
}

std::string labels(DAIS::Node::Iterator_ptr iterator)
{
    const auto all = drain_nodes(iterator);
    return labels_of(all, all.size());
}

std::string labels(DA::Item::Iterator_ptr iterator)
{
    const auto all = drain<DA::Item::Description, DA::Item::Descriptions>(iterator);
    return labels_of(all, all.size());
}

Session::Session(DAIS::Server_ptr server, const char *name, const char *view)
    : session(server->create_data_access_session_for_view(name, view)), nodes(session->node_home()),
      items(session->item_home()), types(session->type_home()),
      properties(session->property_home()), io(session->simple_io_home()),
      groups(session->group_home())
{
}

DAIS::ResourceID Session::node(const std::string &pathname) const
{
    return DAIS::ResourceIDs_var(nodes->get_ids(strings({pathname})))[0];
}

DAIS::ItemID Session::item(const std::string &pathname) const
{
    return DAIS::ItemIDs_var(items->get_ids(strings({pathname})))[0];
}

DA::SimpleIO::ItemState Session::read(const std::string &pathname) const
{
    DA::SimpleIO::ItemErrors_var errors;
    DA::SimpleIO::ItemStates_var states = io->read(
        DA::SimpleIO::DS_CACHE,
        sequence<DAIS::ServerItemIdentifications>(std::vector{by_path(pathname)}), errors.out());
    if (states->length() != 1)
        g_error("%s: %s", pathname.c_str(), errors[0].reason.in());
    return states[0];
}

DAIS::Error Session::write(const std::string &pathname, const DAIS::SimpleValue &value,
                           CORBA::ULong quality, DAIS::DateTime time) const
{
    const DA::SimpleIO::ItemState state = {value, time, {quality, 0}, by_path(pathname)};
    DA::SimpleIO::ItemErrors_var errors =
        io->write_with_qt(sequence<DA::SimpleIO::ItemStates>(std::vector{state}));
    return errors->length() ? errors[0].err : DAIS::ERROR_DAISOK;
}

DA::Group::State group_state(const char *name, CORBA::ULong rate, double deadband)
{
    return {name, rate, true, 0, deadband, 0};
}

DA::GroupEntry::Description entry(const std::string &pathname, CORBA::ULong client_handle,
                                  DAIS::SimpleValueType type, bool active)
{
    return {by_path(pathname), "", client_handle, type, active};
}

Group::Group(const Session &session, const Strings &pathnames, const DA::Group::State &state)
{
    CORBA::ULong rate = 0;
    manager = session.groups->create_group(state, rate);
    CHECK(rate == state.update_rate);
    DA::GroupEntry::Descriptions entries;
    entries.length(pathnames.size());
    for (CORBA::ULong i = 0; i < pathnames.size(); i++)
        entries[i] = entry(pathnames[i], i);
    DAIS::ItemErrors_var errors;
    DA::GroupEntry::Results_var results = manager->create_entries(entries, errors.out());
    CHECK(results->length() == pathnames.size());
    handles.length(results->length());
    for (CORBA::ULong i = 0; i < results->length(); i++)
        handles[i] = results[i].server_handle;
}

DA::IO::ItemStates Group::read(DA::IO::DataSource source) const
{
    DAIS::ItemErrors_var errors;
    return DA::IO::ItemStates_var(manager->sync_read(source, handles, errors.out())).in();
}

DA::IO::ItemUpdates
Group::updates(const std::function<DAIS::SimpleValue(CORBA::ULong)> &value) const
{
    DA::IO::ItemUpdates all;
    all.length(handles.length());
    for (CORBA::ULong i = 0; i < handles.length(); i++)
        all[i] = {handles[i], value(i)};
    return all;
}

DAIS::ServerItemHandles Group::some(const std::vector<unsigned> &indexes) const
{
    DAIS::ServerItemHandles chosen;
    chosen.length(indexes.size());
    for (CORBA::ULong i = 0; i < indexes.size(); i++)
        chosen[i] = handles[indexes[i]];
    return chosen;
}

std::string Call::summary() const
{
    Strings parts;
    for (CORBA::ULong i = 0; i < states.length(); i++)
        parts.push_back(std::to_string(states[i].client_handle) + "=" + show(states[i].value));
    for (CORBA::ULong i = 0; i < errors.length(); i++)
        parts.push_back("error " + std::to_string(errors[i].err));
    return operation + "#" + std::to_string(transaction) + (parts.empty() ? "" : " ") + join(parts);
}

Listener &Listener::on(const Group &group)
{
    auto *listener = new Listener;
    group->callback(DA::IO::Callback_var(listener->_this()));
    return *listener;
}

void Listener::on_data_change(CORBA::ULong id, CORBA::Boolean good,
                              const DA::IO::ItemStates &states)
{
    put({"change", id, good, states, {}});
}

void Listener::on_read_complete(CORBA::ULong id, CORBA::Boolean good,
                                const DA::IO::ItemStates &states, const DAIS::ItemErrors &errors)
{
    put({"read", id, good, states, errors});
}

void Listener::on_write_complete(CORBA::ULong id, const DAIS::ItemErrors &errors)
{
    put({"write", id, true, {}, errors});
}

void Listener::on_cancel_complete(CORBA::ULong id)
{
    put({"cancel", id, true, {}, {}});
}

// Changes and requests take turns, so a change that was due would come before the second.
void Listener::expect_nothing(const Group &group)
{
    for (int round = 0; round < 2; round++) {
        group->async_read({}, DA::IO::DS_DEVICE, 999);
        CHECK_TEXT(next().summary(), "read#999");
    }
}
