"""Messages that no ORB would send, written byte by byte."""

import re
import socket

import pytest

from faults.giop import Message, Orb


def call(server, message):
    with Orb(server) as orb:
        return orb.exchange(message)


def home(server, name):
    with Orb(server) as orb:
        return orb.call(orb.session(), name).key()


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


@pytest.mark.parametrize("operation", ["_is_a", "create_data_access_session"])
def test_a_request_that_is_cut_short_leaks_nothing(server, operation):
    """LeakSanitizer fails the server's exit if it does."""
    with Orb(server) as orb:
        assert orb.call(b"DAIS", "_is_a", "IDL:omg.org/DAIS/Server:1.0").number("?")
        assert not orb.call(b"DAIS", "_is_a", "IDL:omg.org/DAIS/Session:1.0").number("?")
        orb.socket.sendall(Message(b"DAIS", operation).string("x" * 50_000).framed()[:30_000])
        orb.socket.shutdown(socket.SHUT_WR)
        assert b"Server" not in orb.stream.read()
    server.stop()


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
