"""Messages that no ORB would send, written byte by byte."""

import re
import socket
import struct

import pytest


class Message:
    """The body of a GIOP 1.0 request, big-endian, so the server must swap it."""

    def __init__(self, key, operation):
        self.data = bytearray(12)
        self.u32(0).u32(1).raw(b"\1").octets(key).string(operation).u32(0)

    def raw(self, data):
        self.data += data
        return self

    def u32(self, number):
        return self.raw(bytes(-len(self.data) % 4) + struct.pack(">I", number))

    def octets(self, data):
        return self.u32(len(data)).raw(data)

    def string(self, text):
        return self.octets(text.encode("latin-1") + b"\0")

    def framed(self, claimed=None):
        size = len(self.data) - 12 if claimed is None else claimed
        return b"GIOP\1\0\0\0" + struct.pack(">I", size) + self.data[12:]


def call(server, message):
    with socket.create_connection(("127.0.0.1", server.port)) as peer, peer.makefile("rb") as reply:
        peer.sendall(message.framed())
        header = reply.read(12)
        return reply.read(int.from_bytes(header[8:], "little" if header[6] & 1 else "big"))


def key_in(reply):
    return re.search(rb"[0-9a-f]{8}-[0-9a-f-]{27}", reply).group()


def home(server, name):
    session = key_in(call(server, Message(b"DAIS", "create_data_access_session").string("")))
    return key_in(call(server, Message(session, name)))


@pytest.mark.parametrize("length", [2, 0x10000000, 0x10000001, 0x7FFFFFFF, 0xFFFFFFFF])
def test_a_length_beyond_the_message_is_refused(server, length):
    nodes = home(server, "node_home")
    for operation in "find_each", "get_ids":
        assert b"MARSHAL" in call(server, Message(nodes, operation).u32(length).u32(0))
    assert b"MARSHAL" in call(
        server, Message(nodes, "get_ids").u32(1).u32(max(length, 9)).raw(b"abcd")
    )


def test_a_claimed_size_takes_no_memory(plain_site):
    server = plain_site.serve()
    nodes = home(server, "node_home")

    def peak():
        with open(f"/proc/{server.process.pid}/status") as status:
            return int(re.search(r"VmData:\s*(\d+)", status.read()).group(1))

    before = peak()
    with socket.create_connection(("127.0.0.1", server.port)) as peer:
        lie = Message(nodes, "get_ids").u32(20_000_000).raw(b"\0\0\0\1\0\0\0\0" * 20_000)
        peer.sendall(lie.framed(claimed=120_000_000))
        server.dais("status")
        assert peak() - before < 80_000  # kB; the claim is for 160,000.


def test_bad_strings_and_enums_are_refused(server):
    nodes, items = home(server, "node_home"), home(server, "item_home")
    for text in b"/plant", b"/pl\0nt\0":
        assert b"MARSHAL" in call(server, Message(nodes, "get_ids").u32(1).octets(text))
    request = Message(items, "find_by_parent")
    request.raw(bytes(-len(request.data) % 8 + 16)).string("").raw(b"\0\0\0").u32(3)
    assert b"MARSHAL" in call(server, request)


def test_keys_are_random(server):
    keys = {home(server, "node_home") for _ in range(5)}
    assert len({key[:8] for key in keys}) == 5
    assert b"OBJECT_NOT_EXIST" in call(server, Message(b"0" * 36, "get_root"))


def test_an_unknown_operation_cannot_forge_a_log_line(server):
    assert b"BAD_OPERATION" in call(server, Message(b"DAIS", "x\nforged"))
    assert '"x\\nforged"' in server.log
