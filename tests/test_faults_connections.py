"""Connections that are truncated, oversized or idle, and too many for the descriptors."""

import contextlib
import resource
import socket
import time
import urllib.parse

import pytest

from faults.giop import by_path, Message, Orb, simple
from faults.machine import allow_descriptors, capped, limited, usage
from harness import PATIENCE, PLANT, frozen, wait_until
from mirrors import until_link
from web import vqt, Web

CAP = 1536  # MiB.
POST = b"POST /v1/objects/value HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
LONG_CALL = Message(b"DAIS", "create_data_access_session").string("x" * 100_000)
STALLS = {
    "http": {
        "idle": b"",
        "half a header": POST,
        "half a body": POST + b'Content-Length: 1000\r\n\r\n{"elementIds": [',
        "half a chunk": POST + b"Transfer-Encoding: chunked\r\n\r\nffff\r\n{",
        "an oversized body": POST + b"Content-Length: 16777217\r\n\r\n" + bytes(1000),
        "a vast body": POST + b"Content-Length: 1099511627776\r\n\r\n",
        "an oversized header": POST + b"X: " + b"x" * 40_000,
        "another protocol": LONG_CALL.framed()[:200],
    },
    "iiop": {
        "idle": b"",
        "half a header": b"GIOP\1",
        "half a message": LONG_CALL.framed()[:50_000],
        "a message that claims the most": LONG_CALL.framed(claimed=(128 << 20) - 12)[:50_000],
        "an oversized message": LONG_CALL.framed(claimed=(128 << 20) + 1)[:50_000],
        "a vast message": LONG_CALL.framed(claimed=2**32 - 1)[:50_000],
        "another protocol": POST,
    },
}
both_ports = pytest.mark.parametrize("face", STALLS)


@pytest.fixture
def held():
    """Closes the test's connections."""
    allow_descriptors()
    with contextlib.ExitStack() as stack:
        yield stack


def connect(held, server, face, data=b""):
    port = server.port if face == "iiop" else urllib.parse.urlsplit(server.url).port
    peer = held.enter_context(socket.create_connection(("127.0.0.1", port), PATIENCE))
    with contextlib.suppress(ConnectionError):
        peer.sendall(data)
    return peer


def await_close(peer):
    with contextlib.suppress(ConnectionError):
        while peer.recv(65536):
            continue


def check_both_faces(server, value, **options):
    Web(server, **options).write("Tank 2/Free", vqt(value))
    assert server.read("/plant/Tank 2/Free")["value"] == value


@both_ports
def test_stalled_connections_starve_no_one_and_leave_nothing_behind(plain_site, held, face):
    server = plain_site.serve(*PLANT, **capped(CAP))
    before = usage(server)["descriptors"]
    for value, data in enumerate(STALLS[face].values()):
        for _ in range(50):
            connect(held, server, face, data)
        check_both_faces(server, value)
    assert usage(server)["rss"] < 100_000
    held.close()
    wait_until(lambda: usage(server)["descriptors"] <= before)


@both_ports
def test_stalled_connections_are_closed(plain_site, held, face, monkeypatch):
    monkeypatch.setenv("ORBscanGranularity", "1")
    monkeypatch.setenv("ORBinConScanPeriod", "1")
    monkeypatch.setenv("ORBserverCallTimeOutPeriod", "1000")
    server = plain_site.serve(*PLANT, "--http-idle", "1", **capped(CAP))
    for peer in [connect(held, server, face, data) for data in STALLS[face].values()]:
        await_close(peer)
    check_both_faces(server, 1)


def test_clients_that_take_no_answer_starve_no_one(plain_site, held):
    tags = plain_site.file("t.csv", "tag,type,value\nlong,text," + "x" * 10**6)
    server = plain_site.serve(*PLANT, tags, **capped(CAP))
    body = b'{"elementIds": [' + b'"long",' * 9 + b'"long"]}'
    with Orb(server) as orb:
        read = Message(orb.home("simple_io"), "read").put((0, [by_path("/plant/long/value")] * 10))
    for _ in range(10):
        request = POST + b"Content-Length: %d\r\n\r\n" % len(body) + body
        assert connect(held, server, "http", request).recv(12) == b"HTTP/1.1 200"
        assert connect(held, server, "iiop", read.framed()).recv(4) == b"GIOP"
    check_both_faces(server, 1)
    server.dais("import", plain_site.file("t.csv", "tag,type\nlong,text\nnew,text\n"))


def test_long_bodies_that_stall_cannot_take_all_the_memory(plain_site, held):
    server = plain_site.serve(*PLANT, **capped(1024))
    body = b'{"elementIds": ["s1"]}'.ljust((16 << 20) - 1)
    request = POST + b"Content-Length: %d\r\n\r\n" % (len(body) + 1) + body
    peers = [connect(held, server, "http", request) for _ in range(40)]
    check_both_faces(server, 1)
    assert usage(server)["rss"] < 400_000
    for peer in peers:
        peer.sendall(b" ")
    answers = [peer.recv(12) for peer in peers]
    assert set(answers) == {b"HTTP/1.1 200", b"HTTP/1.1 503"}
    assert Web(server).call("POST", "/objects/value", body)["success"]


def test_long_answers_that_are_not_taken_cannot_take_all_the_memory(plain_site, held):
    tags = plain_site.file("t.csv", "tag,type,value\nlong,text," + "x" * 10**6)
    server = plain_site.serve(*PLANT, tags, **capped(CAP))
    body = b'{"elementIds": [' + b'"long",' * 59 + b'"long"]}'
    request = POST + b"Content-Length: %d\r\n\r\n" % len(body) + body
    answers = [connect(held, server, "http", request).recv(12) for _ in range(10)]
    assert answers == [b"HTTP/1.1 200"] * 8 + [b"HTTP/1.1 503"] * 2
    check_both_faces(server, 1)
    held.close()
    wait_until(lambda: connect(held, server, "http", request).recv(12) == b"HTTP/1.1 200")


def test_writes_that_wait_for_a_frozen_upstream_starve_no_one(plain_site, held):
    upstream = plain_site.serve("--db", "upstream.db", *PLANT)
    mirror = ["--mirror", f"up={upstream.url}", "--mirror-timeout", "600"]
    server = plain_site.serve(*PLANT, *mirror, **capped(CAP))
    until_link(server, "up")
    body = b'{"updates": [{"elementId": "up:s1", "value": {"value": 1}}]}'
    request = POST.replace(b"POST", b"PUT") + b"Content-Length: %d\r\n\r\n" % len(body) + body
    with frozen(upstream):
        peers = [connect(held, server, "http", request) for _ in range(20)]
        wait_until(lambda: Web(server).metrics()["daisd_http_connections"] > 20)
        check_both_faces(server, 1)
    assert {peer.recv(12) for peer in peers} == {b"HTTP/1.1 200"}


def check_rests(server):
    before = usage(server)["cpu"]
    time.sleep(1)
    assert usage(server)["cpu"] - before < 0.15


@both_ports
def test_clients_cannot_take_the_last_descriptors(site, held, face):
    headers = {"Authorization": f"Bearer {site.token('write')}"}
    server = site.serve(*PLANT, "--tokens", "tokens", **limited(resource.RLIMIT_NOFILE, 128))
    before = usage(server)["descriptors"]
    web = Web(server).connect()
    web.connect()
    with Orb(server) as orb, contextlib.closing(web):
        home = orb.home("simple_io")
        web.request("GET", "/v1/info")
        web.getresponse().read()
        peers = [connect(held, server, face) for _ in range(150)]
        await_close(peers[-1])
        assert server.log.count("cannot take new connections: Too many open files") == 1
        check_rests(server)

        update = by_path("/plant/Tank 1/Level/value"), simple(2.0)
        assert orb.call(home, "write", [update]).number() == 0
        newer = site.token("read")
        web.request("GET", "/v1/namespaces", headers={"Authorization": f"Bearer {newer}"})
        assert web.getresponse().status == 200
    held.close()
    wait_until(lambda: usage(server)["descriptors"] <= before)
    check_both_faces(server, 1, headers=headers)


def test_with_no_descriptor_at_all_clients_wait_and_are_then_served(site, held):
    site.token("write")
    server = site.serve(*PLANT, "--tokens", "tokens")
    web = Web(server).connect()
    held.callback(web.close)

    def status(token):
        web.request("GET", "/v1/namespaces", headers={"Authorization": f"Bearer {token}"})
        with web.getresponse() as response:
            response.read()
            return response.status

    assert status("none") == 401
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (8, usual[1]))
    http = connect(held, server, "http", b"GET /v1/info HTTP/1.0\r\n\r\n")
    iiop = connect(held, server, "iiop", Message(b"DAIS", "_get_status").framed())
    wait_until(lambda: "cannot take new connections: Too many open files" in server.log)
    check_rests(server)
    newer = site.token("read")
    assert status(newer) == 401
    resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, usual)
    assert http.recv(12) == b"HTTP/1.1 200" and iiop.recv(4) == b"GIOP"
    assert status(newer) == 200


def test_too_few_descriptors_to_start(plain_site):
    few = limited(resource.RLIMIT_NOFILE, 95)
    assert "serving needs 96" in plain_site.daisd("serve", status=1, **few).stderr
    check_both_faces(plain_site.serve(*PLANT, **limited(resource.RLIMIT_NOFILE, 96)), 1)
