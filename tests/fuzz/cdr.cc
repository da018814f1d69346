// Unmarshalling. The input is CDR, then a byte that picks the type, and one whose bits pick
// the byte order and the code set.
//
// Our codecs take numbers straight from the buffer when they can, and otherwise leave them to
// omniORB. Both ways must give the same value, and that must survive the other byte order.
#include "fuzz.h"
#include "types.h"

#include <dais/cdr.hh>

#include <memory>
#include <string>

using omni::omniCodeSet;

// A reference is omniORB's to parse, and would name a host. So here each one is nil.
CORBA::Object_ptr CORBA::Object::_unmarshalObjRef(cdrStream &stream)
{
    stream.skipInput(stream.unmarshalULong() % 8);
    stream.unmarshalULong();
    return _nil();
}

void CORBA_Object_release(CORBA_Object, CORBA_Environment *) {}

namespace
{

using Value = std::shared_ptr<void>;

struct Form {
    bool little_endian;
    omni::CONV_FRAME::CodeSetId code_set;
};

void prepare(cdrMemoryStream &stream, Form form)
{
    stream.setByteSwapFlag(form.little_endian);
    stream.TCS_C(omniCodeSet::getTCS_C(form.code_set, {1, 2}));
}

// Has only as much in its buffer as was last asked for, like a message in many fragments.
class Trickle : public cdrMemoryStream
{
public:
    explicit Trickle(std::string &bytes)
        : cdrMemoryStream(bytes.data(), bytes.size()), end_(pd_inb_end)
    {
        pd_inb_end = pd_inb_mkr;
    }

    void fetchInputData(omni::alignment_t alignment, size_t size) override
    {
        pd_inb_end = end_;
        cdrMemoryStream::fetchInputData(alignment, size);
        const auto start = omni::align_to(reinterpret_cast<uintptr_t>(pd_inb_mkr), alignment);
        pd_inb_end = reinterpret_cast<char *>(start) + size;
    }

    CORBA::Boolean checkInputOverrun(CORBA::ULong size, CORBA::ULong count,
                                     omni::alignment_t) override
    {
        return uint64_t{size} * count <=
               static_cast<size_t>(static_cast<char *>(end_) - static_cast<char *>(pd_inb_mkr));
    }

private:
    void *end_;
};

// Null if the bytes are refused.
Value get(const DaisOrbType &type, cdrMemoryStream &&stream, Form form)
{
    Value value(dais_orb_allocate(type.size, 1, type.clear), CORBA_free);
    prepare(stream, form);
    try {
        type.get(static_cast<cdrStream *>(&stream), value.get());
    } catch (const CORBA::MARSHAL &) {
        return nullptr;
    }
    return value;
}

std::string put(const DaisOrbType &type, const Value &value, Form form)
{
    cdrMemoryStream stream(0, true);
    prepare(stream, form);
    type.put(static_cast<cdrStream *>(&stream), value.get());
    return {static_cast<const char *>(stream.bufPtr()), stream.bufSize()};
}

} // namespace

FUZZ(cdr)
{
    if (size < 3)
        return;
    const DaisOrbType &type =
        *FUZZ_TYPES[static_cast<unsigned char>(text[size - 2]) % FUZZ_N_TYPES];
    const Form form = {(text[size - 1] & 1) == 0,
                       text[size - 1] & 2 ? omniCodeSet::ID_8859_1 : omniCodeSet::ID_UTF_8};
    std::string bytes(text, size - 2);
    const Value whole = get(type, {bytes.data(), bytes.size()}, form);
    const Value in_pieces = get(type, Trickle(bytes), form);
    g_assert_true(!whole == !in_pieces);
    if (!whole)
        return;
    const Form common = {true, omniCodeSet::ID_UTF_8}, other = {!form.little_endian, form.code_set};
    const std::string expected = put(type, whole, common);
    g_assert_true(put(type, in_pieces, common) == expected);

    bytes = put(type, whole, other);
    const Value again = get(type, {bytes.data(), bytes.size()}, other);
    g_assert_true(again && put(type, again, common) == expected);
}
