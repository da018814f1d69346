// The server's side of a call: a C servant's twin inside omniORB.
#include "orb/runtime.hh"

#include <dais/cdr.hh>
#include <glib.h>
#include <omniORB4/callHandle.h>

#include <atomic>
#include <cstring>
#include <memory>
#include <utility>

namespace dais_orb
{
namespace
{

thread_local omniCallHandle *current_call;

class CallScope
{
public:
    explicit CallScope(omniCallHandle &call) : outer_(std::exchange(current_call, &call)) {}
    ~CallScope() { current_call = outer_; }

private:
    omniCallHandle *outer_;
};

// A C servant's user exception, on its way out through omniORB.
class Raised : public CORBA::UserException
{
public:
    Raised(const char *id, const DaisOrbType *type, void *value)
        : id_(id), type_(type),
          value_(value ? value : dais_orb_allocate(type->size, 1, nullptr), CORBA_free)
    {
    }
    void _raise() const override { throw *this; }
    const char *_NP_repoId(int *size) const override
    {
        *size = static_cast<int>(strlen(id_) + 1);
        return id_;
    }
    void _NP_marshal(cdrStream &stream) const override { type_->put(&stream, value_.get()); }
    CORBA::Exception *_NP_duplicate() const override { return new Raised(*this); }
    const char *_NP_typeId() const override { return "Exception/UserException/dais_orb::Raised"; }

private:
    const char *id_;
    const DaisOrbType *type_;
    std::shared_ptr<void> value_;
};

class Upcall : public omniCallDescriptor
{
public:
    Upcall(const DaisOrbMethod &method, PortableServer_Servant servant)
        : omniCallDescriptor(run, method.name, strlen(method.name) + 1, method.operation->oneway,
                             method.operation->exception_ids, method.operation->n_exceptions, true),
          operation_(*method.operation), servant_(servant), epv_offset_(method.epv_offset)
    {
        // One block holds the array of slots and, after it, what they point to.
        size_t words = operation_.n_parameters;
        for (int i = 0; i < operation_.n_parameters; i++)
            words += words_of(operation_.parameters[i]);
        uint64_t *next = words <= G_N_ELEMENTS(small_) ? small_ : large_ = g_new0(uint64_t, words);
        slots_ = reinterpret_cast<void **>(next);
        next += operation_.n_parameters;
        for (int i = 0; i < operation_.n_parameters; i++) {
            slots_[i] = next;
            next += words_of(operation_.parameters[i]);
        }
    }

    ~Upcall() override
    {
        for (int i = 0; i < operation_.n_parameters; i++)
            if (!failed_ || operation_.parameters[i].mode != DAIS_ORB_OUT)
                reset_slot(operation_.parameters[i], slots_[i]);
        CORBA_exception_free(&ev_);
        g_free(large_);
    }

    void unmarshalArguments(cdrStream &stream) override
    {
        for (int i = 0; i < operation_.n_parameters; i++)
            if (operation_.parameters[i].mode & DAIS_ORB_IN)
                operation_.parameters[i].type->get(&stream, slots_[i]);
    }

    void marshalReturnedValues(cdrStream &stream) override
    {
        put_slots(stream, operation_, slots_, DAIS_ORB_OUT);
    }

private:
    static size_t words_of(const DaisOrbParameter &parameter)
    {
        return (parameter.type->size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    }

    static void run(omniCallDescriptor *self, omniServant *)
    {
        static_cast<Upcall *>(self)->call_servant();
    }

    void call_servant()
    {
        const void *epv = G_STRUCT_MEMBER(
            const void *, static_cast<PortableServer_ServantBase *>(servant_)->vepv, epv_offset_);
        if (!epv || !operation_.skeleton(epv, servant_, slots_, &ev_))
            throw CORBA::NO_IMPLEMENT(omni::NO_IMPLEMENT_Unsupported, CORBA::COMPLETED_NO);
        // The mapping leaves results undefined after an exception: hands off them.
        failed_ = ev_._major != CORBA_NO_EXCEPTION;
        if (failed_)
            raise();
        for (int i = 0; i < operation_.n_parameters; i++)
            if (!value_of(operation_.parameters[i], slots_[i]))
                throw CORBA::BAD_PARAM(0, CORBA::COMPLETED_YES);
    }

    [[noreturn]] void raise()
    {
        const char *id = ev_._id ? ev_._id : "";
        if (ev_._major == CORBA_USER_EXCEPTION) {
            for (int i = 0; i < operation_.n_exceptions; i++)
                if (strcmp(id, operation_.exception_ids[i]) == 0)
                    throw Raised(operation_.exception_ids[i], operation_.exception_types[i],
                                 std::exchange(ev_._value, nullptr));
            throw CORBA::UNKNOWN(omni::UNKNOWN_UserException, CORBA::COMPLETED_MAYBE);
        }
        const auto *value = static_cast<const CORBA_SystemException *>(ev_._value);
        const CORBA::ULong minor = value ? value->minor : 0;
        const auto completed =
            value ? static_cast<CORBA::CompletionStatus>(value->completed) : CORBA::COMPLETED_MAYBE;
#define THROW_IF_NAMED(name)                                                                       \
    if (strcmp(id, "IDL:omg.org/CORBA/" #name ":1.0") == 0)                                        \
        throw CORBA::name(minor, completed);
        OMNIORB_FOR_EACH_SYS_EXCEPTION(THROW_IF_NAMED)
#undef THROW_IF_NAMED
        throw CORBA::UNKNOWN(minor, completed);
    }

    const DaisOrbOperation &operation_;
    PortableServer_Servant servant_;
    size_t epv_offset_;
    CORBA_Environment ev_ = {};
    bool failed_ = false;
    void **slots_;
    uint64_t small_[32] = {};
    uint64_t *large_ = nullptr;
};

// omniORB's own _is_a leaks its argument if the request is cut short.
class IsA : public omniCallDescriptor
{
public:
    IsA() : omniCallDescriptor(run, "_is_a", sizeof "_is_a", false, nullptr, 0, true) {}
    ~IsA() override { CORBA_free(id_); }
    void unmarshalArguments(cdrStream &stream) override
    {
        dais_cdr::CORBA_string_codec::read(stream, id_);
    }
    void marshalReturnedValues(cdrStream &stream) override { stream.marshalBoolean(result_); }

private:
    static void run(omniCallDescriptor *descriptor, omniServant *servant)
    {
        auto *self = static_cast<IsA *>(descriptor);
        self->result_ = servant->_is_a(self->id_);
    }

    char *id_ = nullptr;
    CORBA::Boolean result_ = false;
};

class Twin : public virtual PortableServer::ServantBase
{
public:
    Twin(PortableServer_Servant servant, const DaisOrbInterface *interface)
        : servant_(static_cast<PortableServer_ServantBase *>(servant)), interface_(interface)
    {
    }

    static Twin *of(PortableServer_Servant servant)
    {
        return static_cast<Twin *>(static_cast<PortableServer_ServantBase *>(servant)->_private);
    }

    CORBA::Boolean _dispatch(omniCallHandle &handle) override
    {
        const char *name = handle.operation_name();
        for (const DaisOrbMethod *method = interface_->methods; method->name; method++) {
            if (!omni::strMatch(name, method->name))
                continue;
            Upcall upcall(*method, servant_);
            const CallScope scope(handle);
            handle.upcall(this, upcall);
            return true;
        }
        if (omni::strMatch(name, "_is_a")) {
            IsA question;
            handle.upcall(this, question);
            return true;
        }
        report_unknown(name);
        return false;
    }

    CORBA::Boolean _is_a(const char *id) override
    {
        for (const char *const *own = interface_->ids; *own; own++)
            if (omni::strMatch(id, *own))
                return true;
        return _ptrToInterface(id) || (alias && omni::strMatch(id, alias));
    }

    // A C++ stub in this process would take a yes for a pointer to its skeleton
    // class. With a no, it goes through _dispatch like any other client.
    void *_ptrToInterface(const char *id) override
    {
        return omni::strMatch(id, CORBA::Object::_PD_repoId) ? this : nullptr;
    }

    const char *_mostDerivedRepoId() override { return interface_->ids[0]; }

    void _add_ref() override { references_++; }

    void _remove_ref() override
    {
        if (--references_ > 0)
            return;
        PortableServer_ServantBase *servant = servant_;
        servant->_private = nullptr;
        delete this;
        const PortableServer_ServantBase__epv *epv = servant->vepv->_base_epv;
        if (epv && epv->finalize) {
            CORBA_Environment ev = {};
            epv->finalize(servant, &ev);
            CORBA_exception_free(&ev);
        }
    }

    const char *alias = nullptr;
    std::atomic<bool> handed_over{false};

private:
    // omniORB answers the other operations of CORBA::Object after we decline them.
    void report_unknown(const char *name)
    {
        for (const char *standard : {"_non_existent", "_interface", "_implementation"})
            if (omni::strMatch(name, standard))
                return;
        char *start = g_strndup(name, 100);
        char *printable = g_strescape(start, nullptr);
        omniORB::logger() << "a client called unknown operation \"" << printable << "\" of "
                          << interface_->ids[0] << "; it may be built from different IDL\n";
        g_free(printable);
        g_free(start);
    }

    PortableServer_ServantBase *servant_;
    const DaisOrbInterface *interface_;
    std::atomic<int> references_{1};
};

} // namespace

PortableServer::Servant twin_of(PortableServer_Servant servant)
{
    if (!servant || !Twin::of(servant))
        throw CORBA::BAD_PARAM(omni::BAD_PARAM_InvalidServant, CORBA::COMPLETED_NO);
    return Twin::of(servant);
}

void hand_to_poa(PortableServer_Servant servant)
{
    Twin *twin = Twin::of(servant);
    if (!twin->handed_over.exchange(true))
        twin->_remove_ref();
}

} // namespace dais_orb

using namespace dais_orb;

void dais_orb_servant_init(PortableServer_Servant servant, const DaisOrbInterface *interface,
                           CORBA_Environment *ev)
{
    guarded(ev, [&] {
        static_cast<PortableServer_ServantBase *>(servant)->_private = new Twin(servant, interface);
    });
}

void dais_orb_servant_fini(PortableServer_Servant servant, CORBA_Environment *ev)
{
    guarded(ev, [&] {
        const Twin *twin = Twin::of(servant);
        if (twin && twin->handed_over)
            throw CORBA::BAD_INV_ORDER(0, CORBA::COMPLETED_NO);
        delete twin;
        static_cast<PortableServer_ServantBase *>(servant)->_private = nullptr;
    });
}

void dais_orb_servant_alias(PortableServer_Servant servant, const CORBA_char *id)
{
    Twin::of(servant)->alias = id;
}

const CORBA_char *dais_orb_peer_address(void)
{
    return current_call ? current_call->peeraddress() : nullptr;
}

const CORBA_char *dais_orb_peer_identity(void)
{
    return current_call ? current_call->peeridentity() : nullptr;
}
