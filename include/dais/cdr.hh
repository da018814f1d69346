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

// The part of a stream's buffer that can be used directly. It is empty for a stream
// of the other byte order, which sends everything the slow way.
struct Window {
    char *at, *end;
};

// A stream keeps its place in memory, where each field would load and store it. A
// cursor keeps it in registers, and hands it back only to call the stream.
template <bool Output> class Cursor
{
public:
    [[gnu::always_inline]] explicit Cursor(cdrStream &stream)
        : stream_(stream), window_(open(stream))
    {
    }
    [[gnu::always_inline]] void close() { mark(stream_) = window_.at; }

    // Returns where a number goes or lies, or null if that is outside the window.
    template <size_t Size> [[gnu::always_inline]] char *step()
    {
        char *place = window_.at + (-reinterpret_cast<uintptr_t>(window_.at) & (Size - 1));
        if (__builtin_expect(window_.end - place < static_cast<ptrdiff_t>(Size), 0))
            return nullptr;
        window_.at = place + Size;
        return place;
    }

    template <typename Call> [[gnu::always_inline]] void through_stream(Call call)
    {
        close();
        call(stream_);
        window_ = open(stream_);
    }

private:
    struct Access : cdrStream {
        static constexpr auto mark = Output ? &Access::pd_outb_mkr : &Access::pd_inb_mkr;
        static constexpr auto end = Output ? &Access::pd_outb_end : &Access::pd_inb_end;
    };
    static void *&mark(cdrStream &s) { return s.*Access::mark; }
    static Window open(cdrStream &s)
    {
        const bool swaps = Output ? s.marshal_byte_swap() : s.unmarshal_byte_swap();
        return {static_cast<char *>(mark(s)),
                static_cast<char *>(swaps ? mark(s) : s.*Access::end)};
    }

    cdrStream &stream_;
    Window window_;
};

using Out = Cursor<true>;
using In = Cursor<false>;

template <typename T, size_t MinSize, bool Owns> struct Codec {
    using Type = T;
    static constexpr size_t min_size = MinSize;
    static constexpr bool owns = Owns;
    static constexpr bool plain = false; // True if memory and wire hold the same bytes.
};

// For a codec whose `write` and `read` work on the stream itself.
template <typename Self, typename T, size_t MinSize> struct StreamCodec : Codec<T, MinSize, true> {
    DAIS_CDR_INLINE void put(Out &s, const T &v)
    {
        s.through_stream([&](cdrStream &stream) { Self::write(stream, v); });
    }
    DAIS_CDR_INLINE void get(In &s, T &v)
    {
        s.through_stream([&](cdrStream &stream) { Self::read(stream, v); });
    }
};

template <typename T, typename Wire> struct NumberCodec : Codec<T, sizeof(T), false> {
    static constexpr bool plain = true;
    DAIS_CDR_INLINE void put(Out &s, T v)
    {
        if (char *place = s.step<sizeof v>())
            memcpy(place, &v, sizeof v);
        else
            s.through_stream([v](cdrStream &stream) { write(stream, v); });
    }
    DAIS_CDR_INLINE void get(In &s, T &v)
    {
        if (const char *place = s.step<sizeof v>())
            memcpy(&v, place, sizeof v);
        else
            s.through_stream([&v](cdrStream &stream) { v = read(stream); });
    }
    static void clear(T &) {}

private:
    [[gnu::noinline]] static void write(cdrStream &stream, Wire wire)
    {
        if constexpr (sizeof wire == 1)
            stream.marshalOctet(wire);
        else
            wire >>= stream;
    }
    [[gnu::noinline]] static Wire read(cdrStream &stream)
    {
        Wire wire;
        if constexpr (sizeof wire == 1)
            wire = stream.unmarshalOctet();
        else
            wire <<= stream;
        return wire;
    }
};

using CORBA_octet_codec = NumberCodec<CORBA_octet, CORBA::Octet>;
using CORBA_short_codec = NumberCodec<CORBA_short, CORBA::Short>;
using CORBA_unsigned_short_codec = NumberCodec<CORBA_unsigned_short, CORBA::UShort>;
using CORBA_long_codec = NumberCodec<CORBA_long, CORBA::Long>;
using CORBA_unsigned_long_codec = NumberCodec<CORBA_unsigned_long, CORBA::ULong>;
using CORBA_long_long_codec = NumberCodec<CORBA_long_long, CORBA::LongLong>;
using CORBA_unsigned_long_long_codec = NumberCodec<CORBA_unsigned_long_long, CORBA::ULongLong>;
using CORBA_float_codec = NumberCodec<CORBA_float, CORBA::Float>;
using CORBA_double_codec = NumberCodec<CORBA_double, CORBA::Double>;

struct CORBA_boolean_codec : Codec<CORBA_boolean, 1, false> {
    DAIS_CDR_INLINE void put(Out &s, Type v) { CORBA_octet_codec::put(s, v != 0); }
    DAIS_CDR_INLINE void get(In &s, Type &v)
    {
        CORBA_octet_codec::get(s, v);
        v = v != 0;
    }
    static void clear(Type &) {}
};

struct CORBA_string_codec : StreamCodec<CORBA_string_codec, CORBA_string, 5> {
    static void write(cdrStream &s, const char *v);
    static void read(cdrStream &s, Type &v);
    static void clear(Type &v) { CORBA_free(v); }
};

struct CORBA_Object_codec : StreamCodec<CORBA_Object_codec, CORBA_Object, 9> {
    static void write(cdrStream &s, Type v);
    static void read(cdrStream &s, Type &v);
    static void clear(Type &v) { CORBA_Object_release(v, nullptr); }
};

template <typename T, CORBA::ULong Count> struct EnumCodec : Codec<T, 4, false> {
    DAIS_CDR_INLINE void put(Out &s, T v) { CORBA_unsigned_long_codec::put(s, v); }
    DAIS_CDR_INLINE void get(In &s, T &v)
    {
        CORBA_unsigned_long number = 0;
        CORBA_unsigned_long_codec::get(s, number);
        if (number >= Count)
            s.through_stream(bad_enum);
        v = static_cast<T>(number);
    }
    static void clear(T &) {}
};

template <typename C> void put_all(cdrStream &stream, const typename C::Type *values, size_t count)
{
    Out out(stream);
    for (size_t i = 0; i < count; i++)
        C::put(out, values[i]);
    out.close();
}

template <typename C> void get_all(cdrStream &stream, typename C::Type *values, size_t count)
{
    In in(stream);
    for (size_t i = 0; i < count; i++)
        C::get(in, values[i]);
    in.close();
}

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
            put_all<C>(*static_cast<cdrStream *>(s), static_cast<const T *>(v), 1);
        },
        [](void *s, void *v) { get_all<C>(*static_cast<cdrStream *>(s), static_cast<T *>(v), 1); },
        clearer<C>(),
    };
}

template <typename T, typename Element>
struct SequenceCodec : StreamCodec<SequenceCodec<T, Element>, T, 4> {
    using E = typename Element::Type;
    static constexpr auto alignment =
        static_cast<omni::alignment_t>(Element::plain ? sizeof(E) : 1);

    static void write(cdrStream &s, const T &v)
    {
        s.marshalULong(v._length);
        if (Element::plain && v._length > 0 && !s.marshal_byte_swap()) {
            s.put_octet_array(reinterpret_cast<const CORBA::Octet *>(v._buffer),
                              static_cast<int>(v._length * sizeof(E)), alignment);
            return;
        }
        put_all<Element>(s, v._buffer, v._length);
    }

    static void read(cdrStream &s, T &v)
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
        get_all<Element>(s, run, count);
    }
};

} // namespace dais_cdr

#endif
