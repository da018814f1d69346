// The bare servant: omniORB's own skeletons over a flat array, with no model, locks
// or checks. And the floor: the same number of bytes over a plain socket.
#include "bench.hh"

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <atomic>
#include <thread>

namespace
{

constexpr CORBA::ULong PUMP_BATCH = 20000; // As large as daisd's callbacks.

struct Cell {
    double value = 1.5;
    DAIS::DateTime time = 1;
    DAIS::Quality quality = {GOOD, 0};
};
std::vector<Cell> cells(PLANT_TAGS);

template <typename State> void fill(State &state, const Cell &cell)
{
    state.value.double_value(cell.value);
    state.time_stamp = cell.time;
    state.dais_quality = cell.quality;
}

class BareSyncIO : public POA_DAIS::DataAccess::IO::SyncIO
{
public:
    DA::IO::ItemStates *sync_read(DA::IO::DataSource, const DAIS::ServerItemHandles &handles,
                                  DAIS::ItemErrors_out errors) override
    {
        auto *states = new DA::IO::ItemStates(handles.length());
        states->length(handles.length());
        for (CORBA::ULong i = 0; i < handles.length(); i++) {
            fill((*states)[i], cells[handles[i]]);
            (*states)[i].client_handle = i;
        }
        errors = new DAIS::ItemErrors;
        return states;
    }
    DAIS::ItemErrors *sync_write(const DA::IO::ItemUpdates &) override
    {
        throw CORBA::NO_IMPLEMENT();
    }
};

class BareSimpleIO : public POA_DAIS::DataAccess::SimpleIO::IHome
{
public:
    DA::SimpleIO::ItemStates *read(DA::SimpleIO::DataSource,
                                   const DAIS::ServerItemIdentifications &ids,
                                   DA::SimpleIO::ItemErrors_out errors) override
    {
        auto *states = new DA::SimpleIO::ItemStates(ids.length());
        states->length(ids.length());
        for (CORBA::ULong i = 0; i < ids.length(); i++) {
            fill((*states)[i], cells[i]);
            (*states)[i].id = ids[i];
        }
        errors = new DA::SimpleIO::ItemErrors;
        return states;
    }
    DA::SimpleIO::ItemErrors *write(const DA::SimpleIO::ItemUpdates &) override
    {
        throw CORBA::NO_IMPLEMENT();
    }
    DA::SimpleIO::ItemErrors *write_with_qt(const DA::SimpleIO::ItemStates &) override
    {
        throw CORBA::NO_IMPLEMENT();
    }
};

// Sends the whole array to each callback, over and over. Nobody has to write to it.
class BarePump : public POA_DAIS::DataAccess::IO::ConnectionPoint
{
public:
    DA::IO::Callback_ptr callback() override { return DA::IO::Callback::_nil(); }
    void callback(DA::IO::Callback_ptr client) override
    {
        running_ = !CORBA::is_nil(client);
        if (running_)
            threads_.emplace_back(&BarePump::pump, this, DA::IO::Callback::_duplicate(client));
        for (; !running_ && !threads_.empty(); threads_.pop_back())
            threads_.back().join();
    }

private:
    void pump(DA::IO::Callback_ptr raw) const
    {
        const DA::IO::Callback_var client = raw;
        DA::IO::ItemStates states;
        states.length(PUMP_BATCH);
        for (CORBA::ULong start = 0; running_; start = (start + PUMP_BATCH) % PLANT_TAGS) {
            for (CORBA::ULong i = 0; i < PUMP_BATCH; i++) {
                fill(states[i], cells[start + i]);
                states[i].client_handle = start + i;
            }
            client->on_data_change(0, true, states);
        }
    }

    std::atomic<bool> running_ = false;
    std::vector<std::thread> threads_;
};

int plain_socket(sockaddr_in &address)
{
    address = {AF_INET, address.sin_port, {htonl(INADDR_LOOPBACK)}, {}};
    const int fd = socket(AF_INET, SOCK_STREAM, 0), yes = 1;
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
    return fd;
}

// A request starts with its own size and that of the reply it wants.
void serve_floor(int listener)
{
    const int fd = accept(listener, nullptr, nullptr);
    std::vector<uint32_t> buffer(1 << 20);
    for (ssize_t got; (got = recv(fd, buffer.data(), buffer.size() * 4, 0)) >= 8;) {
        const uint32_t request = buffer[0], reply = buffer[1];
        if (got < request)
            recv(fd, buffer.data(), request - got, MSG_WAITALL);
        send(fd, buffer.data(), reply, 0);
    }
}

template <typename Servant> void publish()
{
    const CORBA::Object_var object = (new Servant)->_this();
    puts(CORBA::String_var(orb->object_to_string(object)));
}

template <typename Interface> auto next_reference(Process &process)
{
    return Interface::_narrow(
        CORBA::Object_var(orb->string_to_object(process.read_line().c_str())));
}

} // namespace

int run_baselines()
{
    sockaddr_in address = {};
    socklen_t size = sizeof address;
    const int listener = plain_socket(address);
    CHECK(bind(listener, reinterpret_cast<sockaddr *>(&address), size) == 0 &&
          listen(listener, 1) == 0);
    getsockname(listener, reinterpret_cast<sockaddr *>(&address), &size);
    std::thread(serve_floor, listener).detach();
    publish<BareSyncIO>();
    publish<BareSimpleIO>();
    publish<BarePump>();
    printf("%d\n", address.sin_port);
    orb->run();
    return 0;
}

Baselines::Baselines()
    : process({own_program(), "--baselines"}), sync_io(next_reference<DA::IO::SyncIO>(process)),
      io(next_reference<DA::SimpleIO::IHome>(process)),
      pump(next_reference<DA::IO::ConnectionPoint>(process)), buffer_(1 << 20)
{
    sockaddr_in address = {};
    address.sin_port = std::stoi(process.read_line());
    socket_ = plain_socket(address);
    CHECK(connect(socket_, reinterpret_cast<sockaddr *>(&address), sizeof address) == 0);
}

void Baselines::exchange(uint32_t request, uint32_t reply)
{
    buffer_[0] = request;
    buffer_[1] = reply;
    CHECK(send(socket_, buffer_.data(), request, 0) == request);
    CHECK(recv(socket_, buffer_.data(), reply, MSG_WAITALL) == reply);
}
