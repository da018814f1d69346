// Our C binding against omniORB's C++ one, each as the other's client.
#include "binding/probe.hh"
#include "binding/sides.h"

#include <string>

namespace
{

CORBA::ORB_var orb;

class Servant : public POA_Probe::Both
{
public:
    char *title() override { return CORBA::string_dup(title_.c_str()); }
    void title(const char *value) override { title_ = value; }
    Probe::Colour shade() override { return Probe::BLUE; }
    Probe::Point flip(const Probe::Point &p, Probe::Point &same) override
    {
        same = p;
        return {static_cast<CORBA::Short>(-p.x), -p.y};
    }
    void tell(CORBA::ULongLong n) override { title_ = std::to_string(n); }
    Probe::Choice *echo(const Probe::Choice &c) override { return new Probe::Choice(c); }
    void grow(char *&text, Probe::Floats &numbers, CORBA::Long &count) override
    {
        const CORBA::String_var old = text;
        text = CORBA::string_dup((std::string(old) + "!").c_str());
        numbers[numbers.length() - 1] *= 2;
        count++;
    }
    Probe::Base_ptr itself(Probe::Base_ptr other, CORBA::Boolean &was_nil) override
    {
        was_nil = CORBA::is_nil(other);
        return _this();
    }
    void fail(CORBA::Short how) override
    {
        CORBA::Octet bytes[] = {0, 0, 9};
        if (how == 0)
            throw Probe::Refused(42, Probe::Bytes(3, 3, bytes));
        if (how == 1)
            throw Probe::Bare();
        throw CORBA::NO_PERMISSION(0, CORBA::COMPLETED_MAYBE);
    }
    void missing() override { throw CORBA::NO_IMPLEMENT(); }

private:
    std::string title_;
};

void c_client()
{
    const PortableServer::Servant_var<Servant> servant(new Servant);
    c_client_check(CORBA::String_var(orb->object_to_string(Probe::Both_var(servant->_this()))));
}

template <typename Exception, typename Call> bool raises(Call call)
{
    try {
        call();
    } catch (const Exception &) {
        return true;
    }
    return false;
}

void c_servant()
{
    g_autofree char *ior = c_servant_start();
    const Probe::Both_var both =
        Probe::Both::_narrow(CORBA::Object_var(orb->string_to_object(ior)));
    both->tell(18446744073709551615ULL);
    g_assert_true(std::string(CORBA::String_var(both->title())) == "18446744073709551615");
    Probe::Point same = {};
    g_assert_true(both->shade() == Probe::BLUE && both->flip({3, 0.5}, same).y == -0.5 &&
                  same.x == 3);

    Probe::Choice choice;
    choice.spot({7, 8});
    g_assert_true(Probe::Choice_var(both->echo(choice))->spot().y == 8);
    Probe::Grid grid;
    grid.length(2);
    grid[1].length(1);
    grid[1][0] = std::string(1000000, 'x').c_str();
    choice.cells(grid);
    g_assert_true(strlen(Probe::Choice_var(both->echo(choice))->cells()[1][0]) == 1000000);

    CORBA::String_var text = "hi";
    Probe::Floats numbers;
    numbers.length(1);
    numbers[0] = 2;
    CORBA::Long count = -1;
    both->grow(text.inout(), numbers, count);
    g_assert_true(std::string(text) == "hi!" && numbers[0] == 4 && count == 0);
    CORBA::Boolean was_nil = true;
    g_assert_true(Probe::Base_var(both->itself(both, was_nil))->_is_equivalent(both) && !was_nil);

    g_assert_true(raises<Probe::Refused>([&] { both->fail(0); }));
    g_assert_true(raises<Probe::Bare>([&] { both->fail(1); }));
    g_assert_true(raises<CORBA::NO_PERMISSION>([&] { both->fail(2); }));
    g_assert_true(raises<CORBA::UNKNOWN>([&] { both->fail(3); }));
    g_assert_true(raises<CORBA::NO_IMPLEMENT>([&] { both->missing(); }));
    c_client_check(ior);
}

} // namespace

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, nullptr);
    const char *options[][2] = {
        {"nativeCharCodeSet", "UTF-8"}, {"endPoint", "giop:tcp:127.0.0.1:"}, {nullptr, nullptr}};
    orb = CORBA::ORB_init(argc, argv, "omniORB4", options);
    const PortableServer::POA_var poa =
        PortableServer::POA::_narrow(CORBA::Object_var(orb->resolve_initial_references("RootPOA")));
    PortableServer::POAManager_var(poa->the_POAManager())->activate();
    g_test_add_func("/binding/c_client", c_client);
    g_test_add_func("/binding/c_servant", c_servant);
    return g_test_run();
}
