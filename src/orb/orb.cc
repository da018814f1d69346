// The ORB, its object adapters and the naming service, as C functions.
#include "orb/runtime.hh"

#include <glib.h>
#include <omniORB4/IIOP.h>
#include <omniORB4/Naming.hh>
#include <omniORB4/omniInterceptors.h>
#include <omniORB4/omniURI.h>

// The size of transport buffers is tunable, but has no option.
#include <omniORB4/IOP_S.h>
#include <omniORB4/giopEndpoint.h>
#include <omniORB4/internal/giopStrand.h>
#include <omniORB4/internal/giopStream.h>

// This one needs those above.
#include <omniORB4/internal/GIOP_S.h>

#include <dlfcn.h>

#include <cstring>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <vector>

using namespace dais_orb;

namespace
{

// Larger buffers save system calls, but make a client wait longer before it can
// start to read a reply. This is the best of 8 to 256 KB for 1,000 items.
constexpr CORBA::ULong transport_buffer_size = 16 * 1024;

template <typename T> std::shared_ptr<T> narrow(CORBA_Object object)
{
    T *narrowed = T::_narrow(from_c(object));
    if (CORBA::is_nil(narrowed))
        throw CORBA::INV_OBJREF(omni::INV_OBJREF_InterfaceMisMatch, CORBA::COMPLETED_NO);
    return {narrowed, [](T *held) { CORBA::release(held); }};
}

PortableServer::ObjectId borrow_id(const PortableServer_ObjectId *id)
{
    return {id->_length, id->_length, id->_buffer, false};
}

PortableServer_ObjectId *new_id(const void *bytes, size_t length)
{
    auto *id = static_cast<PortableServer_ObjectId *>(
        dais_orb_allocate(sizeof(PortableServer_ObjectId) + length, 1, nullptr));
    id->_maximum = id->_length = static_cast<CORBA_unsigned_long>(length);
    id->_buffer = static_cast<CORBA_octet *>(memcpy(id + 1, bytes, length));
    return id;
}

// Splits corbaname:ADDRESS#NAME into the corbaloc of the service, and the name.
std::pair<std::string, std::string> split_corbaname(const std::string &url)
{
    const std::string scheme = "corbaname:";
    const size_t mark = url.find('#');
    if (url.compare(0, scheme.size(), scheme) != 0 || mark == std::string::npos)
        throw CORBA::BAD_PARAM(omni::BAD_PARAM_BadSchemeName, CORBA::COMPLETED_NO);
    std::string service = "corbaloc:" + url.substr(scheme.size(), mark - scheme.size());
    if (service.find('/') == std::string::npos)
        service += "/NameService";
    g_autofree char *name = g_uri_unescape_string(url.c_str() + mark + 1, nullptr);
    return {service, name ? name : ""};
}

// serverCallTimeOutPeriod is for reading a request. omniORB would time the reply too, at the
// cost of more system calls in every call.
CORBA::Boolean lift_deadline(omni::omniInterceptors::serverSendReply_T::info_T &info)
{
    info.giop_s.clearDeadline();
    return true;
}

// omniORB aborts if one thread lets go of a reference while another shuts the ORB down.
// Shutting down waits for calls that may let go of some, so those are kept until it is over.
std::mutex releases_mutex;
int shutdowns = 0;
std::vector<CORBA_Object> kept;
std::shared_mutex releases_under_way;

struct Shutdown {
    Shutdown()
    {
        {
            const std::lock_guard lock(releases_mutex);
            shutdowns++;
        }
        const std::lock_guard drained(releases_under_way);
    }
    ~Shutdown()
    {
        std::vector<CORBA_Object> waiting;
        {
            const std::lock_guard lock(releases_mutex);
            shutdowns--;
            waiting.swap(kept);
        }
        for (CORBA_Object object : waiting)
            CORBA_Object_release(object, nullptr);
    }
};

} // namespace

void CORBA_Object_release(CORBA_Object object, CORBA_Environment *)
{
    if (!object)
        return;
    const std::shared_lock under_way(releases_under_way);
    {
        const std::lock_guard lock(releases_mutex);
        if (shutdowns > 0)
            return kept.push_back(object);
    }
    CORBA::release(from_c(object));
}

CORBA_ORB CORBA_ORB_init(int *argc, char **argv, const CORBA_char *, CORBA_Environment *ev)
{
    return guarded(ev, [&] {
        const char *options[][2] = {
            {"nativeCharCodeSet", "UTF-8"},
            {"giopMaxMsgSize", G_STRINGIFY(DAIS_ORB_MAX_MESSAGE)},
            {nullptr, nullptr},
        };
        int none = 0;
        omni::giopStream::bufferSize = transport_buffer_size;
        CORBA::ORB_ptr orb =
            CORBA::ORB_init(argc && argv ? *argc : none, argv, "omniORB4", options);
        omniORB::getInterceptors()->serverSendReply.add(lift_deadline);
        return to_c(orb);
    });
}

// Not linked, for then it would complain at every start that has no certificate.
const char *dais_orb_load_tls(void)
{
    const std::string name =
        "libomnisslTP4.so." + std::to_string(omniORB::versionHex() >> 16 & 0xff);
    return dlopen(name.c_str(), RTLD_NOW) ? nullptr : dlerror();
}

CORBA_Object CORBA_ORB_string_to_object(CORBA_ORB orb, const CORBA_char *text,
                                        CORBA_Environment *ev)
{
    return guarded(ev, [&] { return to_c(narrow<CORBA::ORB>(orb)->string_to_object(text)); });
}

CORBA_char *CORBA_ORB_object_to_string(CORBA_ORB orb, CORBA_Object object, CORBA_Environment *ev)
{
    return guarded(ev, [&] {
        const CORBA::String_var text = narrow<CORBA::ORB>(orb)->object_to_string(from_c(object));
        return CORBA_string_dup(text);
    });
}

CORBA_Object CORBA_ORB_resolve_initial_references(CORBA_ORB orb, const CORBA_char *name,
                                                  CORBA_Environment *ev)
{
    return guarded(ev,
                   [&] { return to_c(narrow<CORBA::ORB>(orb)->resolve_initial_references(name)); });
}

void CORBA_ORB_run(CORBA_ORB orb, CORBA_Environment *ev)
{
    guarded(ev, [&] { narrow<CORBA::ORB>(orb)->run(); });
}

void CORBA_ORB_shutdown(CORBA_ORB orb, CORBA_boolean wait, CORBA_Environment *ev)
{
    const Shutdown shutdown;
    guarded(ev, [&] { narrow<CORBA::ORB>(orb)->shutdown(wait); });
}

void CORBA_ORB_destroy(CORBA_ORB orb, CORBA_Environment *ev)
{
    const Shutdown shutdown;
    guarded(ev, [&] { narrow<CORBA::ORB>(orb)->destroy(); });
}

PortableServer_ObjectId *PortableServer_string_to_ObjectId(const CORBA_char *text,
                                                           CORBA_Environment *ev)
{
    return guarded(ev, [&] { return new_id(text, strlen(text)); });
}

PortableServer_POAManager PortableServer_POA__get_the_POAManager(PortableServer_POA poa,
                                                                 CORBA_Environment *ev)
{
    return guarded(ev, [&] { return to_c(narrow<PortableServer::POA>(poa)->the_POAManager()); });
}

void PortableServer_POAManager_activate(PortableServer_POAManager manager, CORBA_Environment *ev)
{
    guarded(ev, [&] { narrow<PortableServer::POAManager>(manager)->activate(); });
}

PortableServer_ObjectId *PortableServer_POA_activate_object(PortableServer_POA poa,
                                                            PortableServer_Servant servant,
                                                            CORBA_Environment *ev)
{
    return guarded(ev, [&] {
        PortableServer::ObjectId_var id =
            narrow<PortableServer::POA>(poa)->activate_object(twin_of(servant));
        hand_to_poa(servant);
        return new_id(id->get_buffer(), id->length());
    });
}

void PortableServer_POA_activate_object_with_id(PortableServer_POA poa,
                                                const PortableServer_ObjectId *id,
                                                PortableServer_Servant servant,
                                                CORBA_Environment *ev)
{
    guarded(ev, [&] {
        narrow<PortableServer::POA>(poa)->activate_object_with_id(borrow_id(id), twin_of(servant));
        hand_to_poa(servant);
    });
}

void PortableServer_POA_deactivate_object(PortableServer_POA poa, const PortableServer_ObjectId *id,
                                          CORBA_Environment *ev)
{
    guarded(ev, [&] { narrow<PortableServer::POA>(poa)->deactivate_object(borrow_id(id)); });
}

CORBA_Object PortableServer_POA_id_to_reference(PortableServer_POA poa,
                                                const PortableServer_ObjectId *id,
                                                CORBA_Environment *ev)
{
    return guarded(
        ev, [&] { return to_c(narrow<PortableServer::POA>(poa)->id_to_reference(borrow_id(id))); });
}

CORBA_Object PortableServer_POA_servant_to_reference(PortableServer_POA poa,
                                                     PortableServer_Servant servant,
                                                     CORBA_Environment *ev)
{
    return guarded(ev, [&] {
        CORBA::Object_ptr object =
            narrow<PortableServer::POA>(poa)->servant_to_reference(twin_of(servant));
        hand_to_poa(servant);
        return to_c(object);
    });
}

void dais_orb_bind_name(CORBA_ORB orb, const CORBA_char *url, CORBA_Object object,
                        CORBA_unsigned_long timeout_ms, CORBA_Environment *ev)
{
    guarded(ev, [&] {
        const auto [address, text] = split_corbaname(url);
        CosNaming::Name_var name = omni::omniURI::stringToName(text.c_str());
        const CORBA::Object_var service =
            narrow<CORBA::ORB>(orb)->string_to_object(address.c_str());
        const CosNaming::NamingContext_var root =
            CosNaming::NamingContext::_unchecked_narrow(service);
        omniORB::setClientCallTimeout(root, timeout_ms);
        for (CORBA::ULong depth = 1; depth < name->length(); depth++) {
            try {
                const CosNaming::Name context(depth, depth, name->get_buffer(), false);
                CORBA::release(root->bind_new_context(context));
            } catch (const CosNaming::NamingContext::AlreadyBound &) {
                continue;
            }
        }
        root->rebind(name, from_c(object));
    });
}

CORBA_unsigned_short dais_orb_port(CORBA_Object object)
{
    if (!object || from_c(object)->_NP_is_pseudo())
        return 0;
    const omniIOR_var ior(from_c(object)->_PR_getobj()->_getIOR());
    const IOP::TaggedProfileList &profiles = ior->iopProfiles();
    for (CORBA::ULong i = 0; i < profiles.length(); i++) {
        if (profiles[i].tag == IOP::TAG_INTERNET_IOP) {
            IIOP::ProfileBody body;
            IIOP::unmarshalProfile(profiles[i], body);
            return body.address.port;
        }
    }
    return 0;
}

void dais_orb_set_log(void (*log)(const char *line))
{
    omniORB::setLogFunction(log);
}
