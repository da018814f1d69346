"""Mirrors of i3X servers that are not daisd, and of ones that misbehave."""

import threading
import time

import pytest

from draft_server import DraftServer, failure, single
from harness import PLANT, run, wait_until
from mirrors import (
    CONFIG_ERROR,
    GOOD,
    LAST_KNOWN,
    Upstream,
    configure,
    link,
    sample,
    until_link,
    until_sample,
)
from tcl import combat
from web import Web, at, vqt

A = "/plant/up/a"


@pytest.fixture
def draft():
    with DraftServer({"a": 1, "b/ü ?": 2}) as server:
        yield server


def mirror_of(site, draft, **keys):
    mirror = site.serve(*configure(site, url=draft.url, **keys))
    until_link(mirror, "up")
    return mirror


def test_the_draft_is_understood(site, draft):
    draft.streams = True  # It says so, and then answers 501.
    mirror = mirror_of(site, draft)
    paths = [path for _, path, _ in draft.calls]
    assert paths.index("/subscriptions/register") < paths.index("/objects/value")
    draft.change("a", vqt(3, second=1))
    until_sample(mirror, A, 3)
    Web(mirror).write("up:b/ü ?", {"value": 4})
    assert ("PUT", "/objects/b%2F%C3%BC%20%3F/value", {"value": 4}) in draft.calls
    assert Web(mirror).read("up:b/ü ?") == vqt(4, second=59)

    draft.fault = lambda _, path, body: "value" in body and (403, failure(403, "Locked <out>"))
    assert "Locked <out>" in mirror.dais("write", A, 5, status=1).stderr
    assert sample(mirror, A) == (3, GOOD)


@pytest.mark.parametrize("way", ["simple", "sync", "refresh"])
def test_a_device_read_asks_the_upstream(site, draft, way):
    mirror = mirror_of(site, draft)
    draft.change("a", vqt(7, second=1), quietly=True)
    assert combat("device.tcl", mirror.address, A + "/value", way).split() == ["1.0", "7.0"]


def test_a_device_read_passes_through_a_dais_mirror(site, draft):
    source = Upstream(site)
    until_link(source.serve("--mirror", f"up={draft.url}"), "up")
    mirror = site.serve("--mirror", f"up={source.url('dais')}")
    until_link(mirror, "up")
    draft.change("a", vqt(7, second=1), quietly=True)
    assert combat("device.tcl", mirror.address, "/plant/up/up/a/value", "sync").split() == [
        "1.0",
        "7.0",
    ]


def test_a_write_is_sent_once_even_if_no_answer_comes(site, draft):
    mirror = mirror_of(site, draft)
    mirror.dais("write", A, 2)

    def hang_up(handler, path, body):
        handler.close_connection = handler.command == "PUT"
        return handler.close_connection and "sent"

    draft.fault = hang_up
    assert "may or may not have been taken" in mirror.dais("write", A, 9, status=1).stderr
    until_sample(mirror, A, 2)
    until_link(mirror, "up")
    assert [body for _, _, body in draft.calls].count({"value": 9}) == 1


def test_limits_of_the_upstream_are_honoured(site, draft):
    for number in range(60):
        draft.add(f"t{number}", number, parentId=f"t{number // 3 - 1}" if number > 2 else None)
    refused = {}

    def limit(handler, path, body):
        ids = body.get("elementIds", [])
        if path == "/objecttypes" and not refused:
            refused["at"] = time.monotonic()
            return 429, failure(429, "slow down"), {"Retry-After": 2}
        if path == "/objecttypes":
            refused["for"] = time.monotonic() - refused["at"]
        if len(ids) > 20:
            return 413, failure(413, "too many")
        if path == "/objects?includeMetadata=true":
            return 206, single([draft.objects["t7"]])
        if path == "/objects/value" and len(ids) > 4:
            answer = draft.answer("POST", path, {"elementIds": ids[:4]})[1]
            answer["results"].append({"elementId": ids[4], **failure(413, "no room")})
            return 206, answer

    draft.fault = limit
    mirror = mirror_of(site, draft)
    assert refused["for"] >= 2
    assert sorted(mirror.values().values()) == sorted([1, 2, *range(60)])
    assert sample(mirror, "/plant/up/t0/t5/t18/t59") == (59, GOOD)
    assert link(mirror)["lastError"] is None


@pytest.mark.parametrize("cause", ["outage", "restart", "shed"])
def test_a_gap_is_filled_from_history(site, draft, cause):
    mirror = mirror_of(site, draft)
    if cause == "restart":
        mirror.stop()
    if cause == "outage":
        draft.fault = lambda *_: (503, failure(503, "Resting"))
        assert "HTTP 503: Resting" in until_link(mirror, "down")["lastError"]
    for second in range(1, 9):
        for name in draft.objects:
            draft.change(name, vqt(10 + second, second=second), quietly=True)

    def three_points(handler, path, body):
        if path == "/objects/history":
            answer = draft.answer("POST", path, body)[1]
            cut = [item["result"] for item in answer["results"] if item["result"]["values"][3:]]
            for result in cut:
                del result["values"][3:]
            return 206 if cut else 200, answer

    draft.fault = three_points
    if cause == "restart":
        mirror = mirror_of(site, draft)
    draft.sequence += cause == "shed"
    draft.change("a", vqt(19, second=9))
    expected = [vqt(1), *(vqt(10 + second, second=second) for second in range(1, 10))]
    wait_until(lambda: Web(mirror).history("up:a", endTime=at(59)) == expected)
    wait_until(lambda: Web(mirror).history("up:b/ü ?", endTime=at(59))[1:] == expected[1:-1])


def test_an_untidy_model_is_taken_as_far_as_it_can_be(site, draft):
    draft.types += [
        {"elementId": "odd", "schema": {"$ref": "#/nowhere"}},
        {"elementId": "u32", "schema": {"type": "integer", "minimum": 0, "maximum": 2**32 - 1}},
        {
            "elementId": "box",
            "schema": {"type": "object", "properties": {"x": {"type": "integer", "maximum": 1}}},
        },
    ]
    draft.add("orphan", 3, parentId="gone", displayName="Two\nlines")
    draft.add("egg", 4, parentId="hen")
    draft.add("hen", 5, parentId="egg")
    draft.add("bad\tid", 6)
    draft.add("text", "not a number")
    draft.add("odd", [1, {"b": 2}], typeElementId="odd")
    draft.add("box", {"x": 5, "more": True}, typeElementId="box")
    draft.add("count", 2**32 - 1, typeElementId="u32")
    draft.add("huge", 10**30)
    draft.add("untyped", {"k": 1}, typeElementId="none")
    for depth in range(130):
        draft.add(f"d{depth}", depth, parentId=f"d{depth - 1}")
    mirror = mirror_of(site, draft)
    web = Web(mirror)
    assert sample(mirror, "/plant/up/Two lines") == (3, GOOD)
    assert sample(mirror, "/plant/up/text")[1] & 0xFF == CONFIG_ERROR
    assert {
        name: web.read(f"up:{name}")["value"]
        for name in "egg hen odd box huge untyped d123".split()
    } == {
        "egg": 4,
        "hen": 5,
        "odd": [1, {"b": 2}],
        "box": {"x": 5, "more": True},
        "huge": 1e30,
        "untyped": {"k": 1},
        "d123": 123,
    }
    assert sample(mirror, "/plant/up/count") == (2**32 - 1, GOOD)
    assert mirror.json("types", "u32")[0]["dataType"] == "unsigned"
    assert not web.bulk("/objects/value", ["up:d124"])[0]["success"]
    assert "3 things in its model could not be taken as given" in mirror.log
    assert "the value of text does not fit its type" in mirror.log


def endless(status, head, piece, pause=0.0):
    def send(handler):
        handler.close_connection = True
        handler.wfile.write(b"HTTP/1.1 %d X\r\nConnection: close\r\n\r\n" % status + head)
        for _ in range(3000):
            handler.wfile.write(piece)
            threading.Event().wait(pause)
        return "sent"

    return send


MEBIBYTE = 1 << 20
HARM = {
    "html": ("/objects?", lambda _: (200, b"<html>Sign in</html>"), "the answer is not JSON"),
    "cut": ("/objects?", lambda _: (200, b'{"result": [{"elementId": "a"}, {"e'), "is not JSON"),
    "no list": ("/objects?", lambda _: (200, single(None)), "has no list of results"),
    "deep": ("/objecttypes", lambda _: (200, b"[" * 100000), "is not JSON"),
    "huge": ("/objects?", endless(200, b"[", b" " * MEBIBYTE), "longer than 64 MiB"),
    "moved": ("/info", lambda _: (302, b"", {"Location": "/elsewhere"}), "it redirects"),
    "other": ("/info", lambda _: (200, {"hello": 1}), "not that of an i3X server"),
    "slow": ("/subscriptions/register", endless(200, b"[", b" ", 0.05), "no whole answer came"),
    "bad event": ("/subscriptions/stream", endless(200, b"", b"data: [{]\n\n", 0.05), "not JSON"),
    "huge event": (
        "/subscriptions/stream",
        endless(200, b"data: ", b" " * MEBIBYTE),
        "an event is",
    ),
}


@pytest.mark.parametrize("harm", HARM)
def test_a_bad_answer_harms_only_its_mirror(site, draft, harm):
    route, answer, message = HARM[harm]
    at_once = route in ("/info", "/subscriptions/stream")  # These are asked for only once.

    def fault(handler, path, body):
        return path.startswith(route) and answer(handler)

    with DraftServer({"a": 1}) as bad:
        bad.streams = True
        bad.fault = fault if at_once else bad.fault
        settings = configure(site, "bad", url=bad.url, timeout=3, refresh=0.1, max_objects=100)
        mirror = site.serve(*settings, "--mirror", f"up={draft.url}")
        if not at_once:
            until_link(mirror, "up", "bad")
            bad.fault = fault
        wait_until(lambda: message in (link(mirror, "bad")["lastError"] or ""))
        if route.startswith("/object"):
            assert sample(mirror, "/plant/bad/a") == (1, LAST_KNOWN)
        draft.change("a", vqt(2, second=1))
        until_sample(mirror, A, 2)
        prefix = 'daisd_mirror_last_error{mirror="bad",error="/'
        assert any(name.startswith(prefix) for name in Web(mirror).metrics())
        mirror.stop()


def test_certificates_and_credentials(site):
    source = Upstream(site)
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = "-subj /CN=daisd -addext subjectAltName=IP:127.0.0.1"
    run("openssl", *make.split(), *names.split(), cwd=source.folder)
    site.file("read", "\ufeff" + source.token("read") + "\r\n")
    site.file("write", secret := source.token("write"))
    source.serve(*PLANT, "--tls-cert", "cert", "--tls-key", "key", "--tokens", "tokens")
    url, trust = f"https://{source.http}", "ca-file = upstream/cert"
    sections = {
        "untrusted": (url, "token-file = read"),
        "misnamed": (url.replace("127.0.0.1", "localhost"), trust),
        "anonymous": (url, trust),
        "reader": (url, trust, "token-file = read"),
        "writer": (url, trust, "user = me", "password-file = write"),
        "inline": (url.replace("//", f"//me:{secret}@"), trust),
    }
    text = "".join(
        f"[mirror {name}]\nurl = " + "\n".join(lines) + "\n" for name, lines in sections.items()
    )
    mirror = site.serve("--config", site.file("daisd.conf", text))
    assert "certificate" in until_link(mirror, "down", "untrusted")["lastError"]
    assert "host name" in until_link(mirror, "down", "misnamed")["lastError"]
    assert "HTTP 401" in until_link(mirror, "down", "anonymous")["lastError"]
    for name in "reader", "writer", "inline":
        assert until_link(mirror, "up", name)["url"] == url
    assert "HTTP 403" in mirror.dais("write", "/plant/reader/Tank 1/Level", 1, status=1).stderr
    mirror.dais("write", "/plant/writer/Tank 1/Level", 2)
    until_sample(mirror, "/plant/reader/Tank 1/Level", 2)
    assert secret not in mirror.log
