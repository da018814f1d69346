// The parts from which generated marshalling code is put together. Programs
// need none of it. A codec has `put`, `get` and `clear` for one C type.
#ifndef DAIS_CDR_HH
#define DAIS_CDR_HH

#include <dais/binding.h>
#include <omniORB4/CORBA.h>

#include <algorithm>
#include <cstring>
#include <type_traits>

#define DAIS_CDR_INLINE [[gnu::always_inline]] static inline

namespace dais_cdr
{

// Throws MARSHAL unless the message has room for `count` values of `size` bytes.
void check_length(cdrStream &stream, size_t count, size_t size);
[[noreturn]] void bad_enum(cdrStream &stream);

// The size of a message is only its sender's word until the bytes are here. So
// memory is taken in steps: this much at first, then four times what has come.
constexpr size_t first_step = size_t{256} * 1024;

inline size_t next_step(size_t have, size_t want, size_t size)
{
    return std::min(want, std::max(have * 4, first_step / size + 1));
}

template <typename T, size_t MinSize, bool Owns> struct Codec {
    using Type = T;
    static constexpr size_t min_size = MinSize;
    static constexpr bool owns = Owns;
    static constexpr bool plain = false; // True if memory and wire hold the same bytes.
};

template <typename T, typename Wire> struct NumberCodec : Codec<T, sizeof(T), false> {
    static constexpr bool plain = true;
    DAIS_CDR_INLINE void put(cdrStream &s, T v) { static_cast<Wire>(v) >>= s; }
    DAIS_CDR_INLINE void get(cdrStream &s, T &v)
    {
        Wire wire;
        wire <<= s;
        v = wire;
    }
    static void clear(T &) {}
};

struct CORBA_octet_codec : Codec<CORBA_octet, 1, false> {
    static constexpr bool plain = true;
    static void put(cdrStream &s, Type v) { s.marshalOctet(v); }
    static void get(cdrStream &s, Type &v) { v = s.unmarshalOctet(); }
    static void clear(Type &) {}
};

struct CORBA_boolean_codec : Codec<CORBA_boolean, 1, false> {
    static void put(cdrStream &s, Type v) { s.marshalBoolean(v != 0); }
    static void get(cdrStream &s, Type &v) { v = s.unmarshalBoolean(); }
    static void clear(Type &) {}
};

using CORBA_short_codec = NumberCodec<CORBA_short, CORBA::Short>;
using CORBA_unsigned_short_codec = NumberCodec<CORBA_unsigned_short, CORBA::UShort>;
using CORBA_long_codec = NumberCodec<CORBA_long, CORBA::Long>;
using CORBA_unsigned_long_codec = NumberCodec<CORBA_unsigned_long, CORBA::ULong>;
using CORBA_long_long_codec = NumberCodec<CORBA_long_long, CORBA::LongLong>;
using CORBA_unsigned_long_long_codec = NumberCodec<CORBA_unsigned_long_long, CORBA::ULongLong>;
using CORBA_float_codec = NumberCodec<CORBA_float, CORBA::Float>;
using CORBA_double_codec = NumberCodec<CORBA_double, CORBA::Double>;

struct CORBA_string_codec : Codec<CORBA_string, 5, true> {
    static void put(cdrStream &s, const char *v);
    static void get(cdrStream &s, Type &v);
    static void clear(Type &v) { CORBA_free(v); }
};

struct CORBA_Object_codec : Codec<CORBA_Object, 9, true> {
    static void put(cdrStream &s, Type v);
    static void get(cdrStream &s, Type &v);
    static void clear(Type &v) { CORBA_Object_release(v, nullptr); }
};

template <typename T, CORBA::ULong Count> struct EnumCodec : Codec<T, 4, false> {
    static void put(cdrStream &s, T v) { s.marshalULong(v); }
    static void get(cdrStream &s, T &v)
    {
        const CORBA::ULong number = s.unmarshalULong();
        if (number >= Count)
            bad_enum(s);
        v = static_cast<T>(number);
    }
    static void clear(T &) {}
};

template <typename C> constexpr DaisOrbClear clearer()
{
    if constexpr (!C::owns)
        return nullptr;
    return [](void *values, size_t count) {
        for (size_t i = 0; i < count; i++)
            C::clear(static_cast<typename C::Type *>(values)[i]);
    };
}

template <typename C> typename C::Type *allocate(size_t count)
{
    using T = typename C::Type;
    return static_cast<T *>(dais_orb_allocate(sizeof(T), count, clearer<C>()));
}

template <typename C> constexpr DaisOrbType describe()
{
    using T = typename C::Type;
    return {
        sizeof(T),
        [](void *s, const void *v) {
            C::put(*static_cast<cdrStream *>(s), *static_cast<const T *>(v));
        },
        [](void *s, void *v) { C::get(*static_cast<cdrStream *>(s), *static_cast<T *>(v)); },
        clearer<C>(),
    };
}

template <typename T, typename Element> struct SequenceCodec : Codec<T, 4, true> {
    using E = typename Element::Type;
    static constexpr auto alignment =
        static_cast<omni::alignment_t>(Element::plain ? sizeof(E) : 1);

    static void put(cdrStream &s, const T &v)
    {
        s.marshalULong(v._length);
        if (Element::plain && v._length > 0 && !s.marshal_byte_swap()) {
            s.put_octet_array(reinterpret_cast<const CORBA::Octet *>(v._buffer),
                              static_cast<int>(v._length * sizeof(E)), alignment);
            return;
        }
        for (const E *e = v._buffer, *end = e + v._length; e != end; e++)
            Element::put(s, *e);
    }

    static void get(cdrStream &s, T &v)
    {
        const CORBA::ULong length = s.unmarshalULong();
        check_length(s, length, Element::min_size);
        v._release = CORBA_TRUE;
        while (v._length < length) {
            const size_t room = next_step(v._length, length, sizeof(E));
            v._buffer = v._buffer ? static_cast<E *>(dais_orb_grow(v._buffer, sizeof(E), room))
                                  : allocate<Element>(room);
            v._maximum = static_cast<CORBA_unsigned_long>(room);
            get_run(s, v._buffer + v._length, room - v._length);
            v._length = v._maximum;
        }
    }

    static void clear(T &v)
    {
        if (v._release)
            CORBA_free(v._buffer);
    }

private:
    static void get_run(cdrStream &s, E *run, size_t count)
    {
        if (Element::plain && !s.unmarshal_byte_swap()) {
            s.get_octet_array(reinterpret_cast<CORBA::Octet *>(run),
                              static_cast<int>(count * sizeof(E)), alignment);
            return;
        }
        for (size_t i = 0; i < count; i++)
            Element::get(s, run[i]);
    }
};

} // namespace dais_cdr

#endif
