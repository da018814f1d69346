// Shared by the files of the runtime: crossing between C and omniORB's C++.
#ifndef DAIS_ORB_RUNTIME_HH
#define DAIS_ORB_RUNTIME_HH

#include <dais/binding.h>
#include <omniORB4/CORBA.h>

namespace dais_orb
{

// A CORBA_Object is omniORB's own reference, with NULL for nil.
inline CORBA::Object_ptr from_c(CORBA_Object object)
{
    return object ? reinterpret_cast<CORBA::Object_ptr>(object) : CORBA::Object::_nil();
}

inline CORBA_Object to_c(CORBA::Object_ptr object)
{
    return CORBA::is_nil(object) ? nullptr : reinterpret_cast<CORBA_Object>(object);
}

// Puts the exception being handled into `ev`.
void store_exception(CORBA_Environment *ev);

// Runs `body`, and lets no exception through to C.
template <typename Body> auto guarded(CORBA_Environment *ev, Body body) -> decltype(body())
{
    CORBA_exception_free(ev);
    try {
        return body();
    } catch (...) {
        store_exception(ev);
        return decltype(body())();
    }
}

// The value that a slot stands for.
inline void *value_of(const DaisOrbParameter &parameter, void *slot)
{
    return parameter.indirect ? *static_cast<void **>(slot) : slot;
}

// Frees what a slot holds, and zeroes it.
void reset_slot(const DaisOrbParameter &parameter, void *slot);

// Writes the slots that travel in direction `mode`.
void put_slots(cdrStream &stream, const DaisOrbOperation &operation, void **slots,
               DaisOrbMode mode);

// omniORB's twin of a C servant. Once activated, it is handed to the POA to own.
PortableServer::Servant twin_of(PortableServer_Servant servant);
void hand_to_poa(PortableServer_Servant servant);

} // namespace dais_orb

#endif
