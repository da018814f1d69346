// The client's side of a call: one descriptor serves every stub.
#include "orb/runtime.hh"

#include <omniORB4/IOP_C.h>
#include <omniORB4/callDescriptor.h>

#include <cstring>

namespace dais_orb
{
namespace
{

class Request : public omniCallDescriptor
{
public:
    // With no local call function, a servant in this process is reached through
    // a memory stream, so it follows the same rules as a remote one.
    Request(const DaisOrbOperation &operation, void **slots, CORBA_Environment *ev)
        : omniCallDescriptor(nullptr, operation.name, strlen(operation.name) + 1, operation.oneway,
                             operation.exception_ids, operation.n_exceptions, false),
          operation_(operation), slots_(slots), ev_(ev)
    {
        for (int i = 0; i < operation.n_parameters; i++) {
            const DaisOrbParameter &parameter = operation.parameters[i];
            if (parameter.mode == DAIS_ORB_OUT)
                memset(slots[i], 0, parameter.indirect ? sizeof(void *) : parameter.type->size);
        }
    }

    void marshalArguments(cdrStream &stream) override
    {
        put_slots(stream, operation_, slots_, DAIS_ORB_IN);
    }

    void unmarshalReturnedValues(cdrStream &stream) override
    {
        for (int i = 0; i < operation_.n_parameters; i++) {
            const DaisOrbParameter &parameter = operation_.parameters[i];
            if (!(parameter.mode & DAIS_ORB_OUT))
                continue;
            reset_slot(parameter, slots_[i]);
            if (parameter.indirect)
                *static_cast<void **>(slots_[i]) = allocate(*parameter.type);
            parameter.type->get(&stream, value_of(parameter, slots_[i]));
        }
    }

    void userException(cdrStream &stream, omni::IOP_C *client, const char *id) override
    {
        for (int i = 0; i < operation_.n_exceptions; i++) {
            if (strcmp(id, operation_.exception_ids[i]) != 0)
                continue;
            const DaisOrbType &type = *operation_.exception_types[i];
            CORBA_exception_set(ev_, CORBA_USER_EXCEPTION, id, allocate(type));
            type.get(&stream, ev_->_value);
            if (client)
                client->RequestCompleted();
            return;
        }
        omniCallDescriptor::userException(stream, client, id);
    }

    void drop_results()
    {
        for (int i = 0; i < operation_.n_parameters; i++)
            if (operation_.parameters[i].mode == DAIS_ORB_OUT)
                reset_slot(operation_.parameters[i], slots_[i]);
    }

private:
    static void *allocate(const DaisOrbType &type)
    {
        return dais_orb_allocate(type.size, 1, type.clear);
    }

    const DaisOrbOperation &operation_;
    void **slots_;
    CORBA_Environment *ev_;
};

} // namespace

void store_exception(CORBA_Environment *ev)
{
    try {
        throw;
    } catch (const CORBA::SystemException &e) {
        CORBA_exception_set_system(ev, e._rep_id(),
                                   static_cast<CORBA_completion_status>(e.completed()));
        static_cast<CORBA_SystemException *>(ev->_value)->minor = e.minor();
    } catch (const CORBA::UserException &e) {
        CORBA_exception_set(ev, CORBA_USER_EXCEPTION, e._rep_id(), nullptr);
    } catch (...) {
        CORBA_exception_set_system(ev, ex_CORBA_UNKNOWN, CORBA_COMPLETED_MAYBE);
    }
}

} // namespace dais_orb

using namespace dais_orb;

void dais_orb_invoke(CORBA_Object object, const DaisOrbOperation *operation, void **slots,
                     CORBA_Environment *ev)
{
    Request request(*operation, slots, ev);
    guarded(ev, [&] {
        if (!object || from_c(object)->_NP_is_pseudo())
            throw CORBA::INV_OBJREF(omni::INV_OBJREF_InvokeOnNilObjRef, CORBA::COMPLETED_NO);
        from_c(object)->_PR_getobj()->_invoke(request, false);
    });
    if (ev->_major != CORBA_NO_EXCEPTION)
        request.drop_results();
}

CORBA_Object CORBA_Object_duplicate(CORBA_Object object, CORBA_Environment *)
{
    return to_c(CORBA::Object::_duplicate(from_c(object)));
}

CORBA_boolean CORBA_Object_is_nil(CORBA_Object object, CORBA_Environment *)
{
    return object == nullptr;
}

CORBA_boolean CORBA_Object_is_a(CORBA_Object object, const CORBA_char *id, CORBA_Environment *ev)
{
    return guarded(ev, [&] { return from_c(object)->_is_a(id); });
}

CORBA_boolean CORBA_Object_non_existent(CORBA_Object object, CORBA_Environment *ev)
{
    return guarded(ev, [&] { return from_c(object)->_non_existent(); });
}

void dais_orb_set_timeout(CORBA_Object object, CORBA_unsigned_long milliseconds)
{
    if (object && !from_c(object)->_NP_is_pseudo())
        omniORB::setClientCallTimeout(from_c(object), milliseconds);
}
