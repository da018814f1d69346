// Marshalling of strings and references, and the checks on lengths.
#include "orb/runtime.hh"

#include <dais/cdr.hh>
#include <glib.h>

#include <limits>
#include <string>
#include <utility>

using omni::omniCodeSet;

namespace dais_cdr
{
namespace
{

CORBA::CompletionStatus completion(cdrStream &stream)
{
    return static_cast<CORBA::CompletionStatus>(stream.completion());
}

bool speaks(const cdrStream &stream, CORBA::ULong code_set)
{
    return stream.TCS_C() && stream.TCS_C()->id() == code_set;
}

bool is_ascii(const char *text, size_t length)
{
    unsigned char bits = 0;
    for (size_t i = 0; i < length; i++)
        bits |= static_cast<unsigned char>(text[i]);
    return bits < 0x80;
}

void put_bytes(cdrStream &stream, const char *text, size_t length)
{
    stream.marshalULong(static_cast<CORBA::ULong>(length + 1));
    stream.put_small_octet_array(reinterpret_cast<const CORBA::Octet *>(text),
                                 static_cast<int>(length + 1));
}

// omniORB fails the whole reply over one character; a '?' serves the client better.
std::string to_latin1(const char *text)
{
    std::string latin1;
    for (const char *p = text; *p; p = g_utf8_find_next_char(p, nullptr)) {
        const gunichar c = g_utf8_get_char_validated(p, -1);
        latin1 += c <= 0xff ? static_cast<char>(c) : '?';
    }
    return latin1;
}

char *from_latin1(const char *text, size_t length)
{
    char *utf8 = CORBA_string_alloc(static_cast<CORBA_unsigned_long>(2 * length));
    char *end = utf8;
    for (size_t i = 0; i < length; i++)
        end += g_unichar_to_utf8(static_cast<unsigned char>(text[i]), end);
    *end = '\0';
    return utf8;
}

void get_bytes(cdrStream &stream, char *&text, CORBA::ULong size)
{
    if (const void *here = stream.inData(size)) {
        text = CORBA_string_alloc(size - 1);
        memcpy(text, here, size);
        return;
    }
    check_length(stream, size, 1);
    text = static_cast<char *>(dais_orb_allocate(1, 0, nullptr));
    for (size_t have = 0, room = 0; have < size; have = room) {
        room = next_step(have, size, 1);
        text = static_cast<char *>(dais_orb_grow(text, 1, room));
        stream.get_octet_array(reinterpret_cast<CORBA::Octet *>(text) + have,
                               static_cast<int>(room - have));
    }
}

} // namespace

void check_length(cdrStream &stream, size_t count, size_t size)
{
    // omniORB would multiply in 32 bits, and wrap.
    const uint64_t bytes = uint64_t{count} * size;
    if (bytes > std::numeric_limits<CORBA::Long>::max() ||
        !stream.checkInputOverrun(1, static_cast<CORBA::ULong>(bytes)))
        throw CORBA::MARSHAL(omni::MARSHAL_PassEndOfMessage, completion(stream));
}

void bad_enum(cdrStream &stream)
{
    throw CORBA::MARSHAL(omni::MARSHAL_InvalidEnumValue, completion(stream));
}

void CORBA_string_codec::write(cdrStream &s, const char *v)
{
    const char *text = v ? v : "";
    const size_t length = strlen(text);
    if (speaks(s, omniCodeSet::ID_UTF_8) || is_ascii(text, length)) {
        put_bytes(s, text, length);
    } else if (speaks(s, omniCodeSet::ID_8859_1)) {
        const std::string latin1 = to_latin1(text);
        put_bytes(s, latin1.c_str(), latin1.size());
    } else {
        s.marshalString(text);
    }
}

void CORBA_string_codec::read(cdrStream &s, Type &v)
{
    const bool utf8 = speaks(s, omniCodeSet::ID_UTF_8);
    if (!utf8 && !speaks(s, omniCodeSet::ID_8859_1)) {
        const CORBA::String_var converted = s.unmarshalString();
        v = CORBA_string_dup(converted);
        return;
    }
    const CORBA::ULong size = s.unmarshalULong();
    if (size == 0) { // Not legal, but some old ORBs write the empty string so.
        v = CORBA_string_alloc(0);
        return;
    }
    get_bytes(s, v, size);
    const size_t length = size - 1;
    if (memchr(v, '\0', size) != v + length)
        throw CORBA::MARSHAL(omni::MARSHAL_StringNotEndWithNull, completion(s));
    // Combat agrees on UTF-8, and then sends Latin-1 if UTF-8 is its native code set.
    if (!is_ascii(v, length) && !(utf8 && g_utf8_validate_len(v, length, nullptr)))
        CORBA_free(std::exchange(v, from_latin1(v, length)));
}

void CORBA_Object_codec::write(cdrStream &s, Type v)
{
    CORBA::Object::_marshalObjRef(dais_orb::from_c(v), s);
}

void CORBA_Object_codec::read(cdrStream &s, Type &v)
{
    v = dais_orb::to_c(CORBA::Object::_unmarshalObjRef(s));
}

} // namespace dais_cdr

namespace dais_orb
{

void reset_slot(const DaisOrbParameter &parameter, void *slot)
{
    if (parameter.indirect) {
        CORBA_free(std::exchange(*static_cast<void **>(slot), nullptr));
        return;
    }
    if (parameter.type->clear)
        parameter.type->clear(slot, 1);
    memset(slot, 0, parameter.type->size);
}

void put_slots(cdrStream &stream, const DaisOrbOperation &operation, void **slots, DaisOrbMode mode)
{
    for (int i = 0; i < operation.n_parameters; i++) {
        const DaisOrbParameter &parameter = operation.parameters[i];
        if (parameter.mode & mode)
            parameter.type->put(&stream, value_of(parameter, slots[i]));
    }
}

} // namespace dais_orb
