"""A CORBA client that writes GIOP 1.0 byte by byte, and knows no IDL."""

import collections
import re
import socket
import struct

from harness import PATIENCE

Number = collections.namedtuple("Number", "form value")
Repeat = collections.namedtuple("Repeat", "element count")  # A long sequence, made quickly.


def short(value):
    return Number("h", value)


def wide(value):
    return Number("Q", value)


NULL_ID = (wide(0), wide(0))


def by_path(pathname):
    return short(1), pathname


def simple(value):
    """A SimpleValue."""
    return short(3 if isinstance(value, str) else 7), value


def group_state(name="", active=False):
    return name, 0, active, 0, 0.0, 0


def group_entry(pathname):
    return by_path(pathname), "", 0, short(0), True


def reference(kind, port):
    """To an object on a port of loopback."""
    profile = Message.bare().raw(b"\0\1\0").put(("127.0.0.1", Number("H", port), b"key"))
    return f"IDL:omg.org/DAIS/{kind}:1.0", [(0, bytes(profile.data))]


class Message:
    """The body of a GIOP 1.0 request, big-endian, so the server must swap it."""

    def __init__(self, key, operation):
        self.data = bytearray(12)
        self.u32(0).u32(1).raw(b"\1").octets(key).string(operation).u32(0)

    @classmethod
    def bare(cls):
        message = cls(b"", "")
        message.data.clear()
        return message

    def raw(self, data):
        self.data += data
        return self

    def number(self, form, value):
        padding = bytes(-len(self.data) % struct.calcsize(">" + form))
        return self.raw(padding + struct.pack(">" + form, value))

    def u32(self, number):
        return self.number("I", number)

    def octets(self, data):
        return self.u32(len(data)).raw(data)

    def string(self, text):
        return self.octets(text.encode("latin-1") + b"\0")

    def repeat(self, element, count):
        self.u32(count)
        for _ in range(min(count, 3)):
            start = len(self.data)
            self.put(element)
        return self.raw(self.data[start:] * (count - 3)) if count > 3 else self

    def put(self, value):
        """A list is a sequence, a tuple a struct, and an int an unsigned long."""
        if isinstance(value, Number):
            return self.number(*value)
        if isinstance(value, Repeat):
            return self.repeat(*value)
        if isinstance(value, (list, tuple)):
            if isinstance(value, list):
                self.u32(len(value))
            for member in value:
                self.put(member)
            return self
        if isinstance(value, (str, bytes)):
            return self.string(value) if isinstance(value, str) else self.octets(value)
        return self.number({bool: "?", int: "I", float: "d"}[type(value)], value)

    def framed(self, claimed=None):
        size = len(self.data) - 12 if claimed is None else claimed
        return b"GIOP\1\0\0\0" + struct.pack(">I", size) + self.data[12:]


class Reply:
    def __init__(self, data):
        self.data, self.at, self.order = data, 12, "<" if data[6] & 1 else ">"

    def number(self, form="I"):
        size = struct.calcsize(self.order + form)
        self.at += -self.at % size + size
        return struct.unpack_from(self.order + form, self.data, self.at - size)[0]

    def octets(self):
        size = self.number()
        self.at += size
        return struct.unpack_from(f"{size}s", self.data, self.at - size)[0]

    def string(self):
        return self.octets()[:-1].decode("latin-1")

    def id(self):
        return wide(self.number("Q")), wide(self.number("Q"))

    def key(self):
        """That of the first reference in the reply."""
        return re.search(rb"[0-9a-f]{8}-[0-9a-f-]{27}", self.data).group()

    def errors(self):
        """The reasons in the ItemErrors that end the reply, as far as they are plain text."""
        return " ".join(word.decode() for word in re.findall(rb"[ -~]{12,}", self.data[-400:]))


class Raised(Exception):
    """An exception from the server: its name, and any reason."""


class Orb:
    """One connection."""

    def __init__(self, server):
        self.socket = socket.create_connection(("127.0.0.1", server.port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.stream = self.socket.makefile("rb")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.stream.close()
        self.socket.close()

    def exchange(self, message):
        self.socket.sendall(message.framed())
        header = self.stream.read(12)
        if len(header) < 12 or header[7] != 1:
            raise ConnectionResetError("the server has closed the connection")
        size = int.from_bytes(header[8:], "little" if header[6] & 1 else "big")
        return header + self.stream.read(size)

    def call(self, key, operation, *arguments):
        reply = Reply(self.exchange(Message(key, operation).put(arguments)))
        assert (reply.number(), reply.number()) == (0, 1)  # No contexts; the request's number.
        status = reply.number()
        if status == 0:
            return reply
        raise Raised(f"{reply.string()} {reply.string() if status == 1 else ''}")

    def session(self, kind="data_access", name=""):
        return self.call(b"DAIS", f"create_{kind}_session", name).key()

    def home(self, name, kind="data_access"):
        """Of a new session."""
        return self.call(self.session(kind), f"_get_{name}_home").key()
