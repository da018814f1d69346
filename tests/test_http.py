"""The HTTP server: encodings, bad requests, limits, and who is let in."""

import base64
import gzip
import json
import socket
import ssl

import pytest

from harness import PLANT, run, wait_until
from web import ALWAYS, status_of, Subscription, updates, vqt, Web

WRITE = {"updates": [{"elementId": "s1", "value": vqt(1)}]}


def test_gzip_is_used_when_asked_for(site):
    tags = site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(3000)))
    web = Web(site.serve(tags))
    for path in "/info", "/objects", "/nowhere":
        with web.open("GET", path, headers={"Accept-Encoding": "gzip;q=0, br"}) as plain:
            with web.open("GET", path, headers={"Accept-Encoding": "br, gzip;q=0.5"}) as packed:
                assert plain.getheader("Content-Encoding") is None
                assert packed.getheader("Content-Encoding") == "gzip"
                assert json.loads(gzip.decompress(packed.read())) == json.loads(plain.read())


def test_bad_requests_are_told_why(server):
    ids, web = {"elementIds": ["s1"]}, Web(server)
    for method, path, body, status, words in [
        ("GET", "/nowhere", None, 404, "no route"),
        ("GET", "/objects/value", None, 405, "does not take GET"),
        ("GET", "/objects?root=maybe", None, 400, "root must be"),
        ("GET", "/objects?typeElementId=%ff", None, 400, "UTF-8"),
        ("PUT", "/objects/a%00/value", vqt(1), 400, "UTF-8"),
        ("POST", "/objects/value", b"", 400, "not JSON"),
        ("POST", "/objects/value", b'{"elementIds": ["\xff"]}', 400, "not JSON"),
        ("POST", "/objects/value", b"[" * 65 + b"]" * 65, 400, "more than 64 deep"),
        ("POST", "/objects/value", [], 400, "elementIds is required"),
        ("POST", "/objects/value", {"elementIds": ["s1", 2]}, 400, "elementIds[1]"),
        ("POST", "/objects/value", {**ids, "maxDepth": -1}, 400, "maxDepth"),
        ("POST", "/objects/list", {**ids, "includeMetadata": "yes"}, 400, "includeMetadata"),
        ("POST", "/objects/history", ids, 400, "startTime is required"),
        ("POST", "/objects/history", {**ids, **ALWAYS, "endTime": "soon"}, 400, "endTime"),
        ("POST", "/objects/history", ALWAYS, 400, "elementIds"),
        ("PUT", "/objects/value", {"updates": [{}]}, 400, "updates[0].elementId"),
    ]:
        assert words in web.refusal(method, path, body, status)
    assert status_of(web.bulk("/objects/value", ['"' + "[" * 100])[0]) == 404


def test_limits_name_their_flags(site):
    limits = ["--max-body", "100000", "--max-ids", "2", "--max-subscriptions", "1"]
    web = Web(site.serve(*PLANT, *limits))
    body = b'{"elementIds": ["s1", "p1"]}'.ljust(100000)
    assert web.call("POST", "/objects/value", body)["success"]
    assert "--max-body" in web.refusal("POST", "/objects/value", body + b" ", 413)
    assert "--max-body" in web.refusal("POST", "/objects/value", iter([body, b" "]), 413)
    web.call("POST", "/objects/value", b"", 413, {"Content-Length": str(2**40)})
    assert "--max-ids" in web.refusal("POST", "/objects/value", {"elementIds": ["s1"] * 3}, 400)
    Subscription(web)
    assert "--max-subscriptions" in web.refusal("POST", "/subscriptions", {"clientId": "x"}, 429)


def test_connections_are_limited(site):
    web = Web(site.serve("--max-connections", "2"))
    held = [web.connect(), web.connect()]
    for connection in held:
        connection.request("GET", "/v1/info")
        assert json.load(connection.getresponse())["success"]
    assert "--max-connections" in web.refusal("GET", "/info", None, 429)
    for connection in held:
        connection.close()
    wait_until(lambda: web.open("GET", "/info").status == 200)


def test_a_silent_connection_is_closed(site):
    connection = Web(site.serve("--http-idle", "1")).connect()
    connection.connect()
    assert connection.sock.recv(1) == b""
    connection.close()


def test_a_page_from_elsewhere_cannot_write(site):
    web = Web(site.serve(*PLANT, "--allow-origin", "https://hmi.example"))
    for headers, status in [
        ({"Host": "other.example"}, 403),
        ({"Host": "127.0.0.1.other.example", "Origin": "http://127.0.0.1.other.example"}, 403),
        ({"Origin": "https://other.example"}, 403),
        ({"Origin": "https://hmi.example.org"}, 403),
        ({"Origin": "null"}, 403),
        ({"Content-Type": "text/plain"}, 415),
        ({"Content-Type": ""}, 415),
    ]:
        web.call("PUT", "/objects/value", WRITE, status, headers)
    assert web.read("s1")["value"] == 4
    for headers in [
        {"Origin": f"http://{web.address}"},
        {"Host": "localhost:1", "Content-Type": "application/json; charset=utf-8"},
    ]:
        assert web.call("PUT", "/objects/value", WRITE, headers=headers)["success"]
    for method, origin, status, allowed in [
        ("OPTIONS", "https://hmi.example", 204, "https://hmi.example"),
        ("GET", "https://hmi.example", 200, "https://hmi.example"),
        ("OPTIONS", "https://other.example", 403, None),
    ]:
        with web.open(method, "/info", headers={"Origin": origin}) as response:
            assert response.status == status
            assert response.getheader("Access-Control-Allow-Origin") == allowed


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--http", "0.0.0.0:0"], "give --tokens"),
        (["--http", "0.0.0.0:0", "--unguarded", "iiop"], "--unguarded http"),
        (["--iiop", "0.0.0.0:0", "--tokens", "t"], "--unguarded iiop"),
        (["--unguarded", "all"], "neither http nor iiop"),
        (["--allow-origin", "*"], "is not SCHEME://HOST"),
        (["--tls-key", "k"], "go together"),
    ],
)
def test_unsafe_settings_are_refused(site, arguments, message):
    assert message in site.daisd("serve", *arguments, status=2).stderr


def test_an_http_port_in_use_is_named(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        complaint = site.daisd("serve", "--http", address, status=1).stderr
    assert f"cannot listen on {address}: Address already in use" in complaint


def token(site, *words, **options):
    return site.daisd("token", "--tokens", "tokens", *words, **options)


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


def test_every_route_against_every_role(site):
    roles = ["read", "write", "admin"]
    secrets = [token(site, "add", role, role).stdout.strip() for role in roles]
    server = site.serve(*PLANT, "--tokens", "tokens")
    stored = (site.folder / "tokens").read_text()
    paths = Web(server, headers=bearer(secrets[0])).call("GET", "/openapi.json")["paths"]
    routes = [("GET", "/metrics", 1), ("POST", "/admin/import", 3)] + [
        (method.upper(), base + path.replace("{elementId}", "s1"), needed)
        for base in ("/v1", "/draft/v1")
        for path, methods in paths.items()
        for method in methods
        for needed in [0 if path == "/info" else 2 if method == "put" else 1]
    ]
    assert len(routes) == 2 + 2 * 23
    strangers = [{}, bearer(""), bearer(secrets[2][:-1]), bearer(stored.split()[-1])]
    strangers.append({"Authorization": "Basic !"})
    callers = [(0, headers) for headers in strangers]
    for rank, secret in enumerate(secrets, 1):
        pair = base64.b64encode(f"anyone:{secret}".encode()).decode()
        callers += [(rank, bearer(secret)), (rank, {"Authorization": f"Basic {pair}"})]
    for rank, headers in callers:
        web = Web(server, "", headers)
        for method, path, needed in routes:
            with web.open(method, path, None if method == "GET" else {**WRITE, **vqt(1)}) as answer:
                expected = (200, 400) if rank >= needed else (403,) if rank else (401,)
                assert answer.status in expected, (method, path, rank)
                assert bool(answer.getheader("WWW-Authenticate")) == (answer.status == 401)
        assert server.read("/plant/Pump/a%2Fb 100%25")["value"] == (1 if rank >= 2 else 4)
    assert not any(secret in stored + server.log for secret in secrets)


def test_the_token_file_is_followed_while_serving(site):
    first = token(site, "add", "first", "read").stdout.strip()
    server = site.serve("--tokens", "tokens")
    second = token(site, "add", "second", "write").stdout.strip()
    assert token(site, "list").stdout == "first read\nsecond write\n"
    assert (site.folder / "tokens").stat().st_mode & 0o077 == 0
    subscription = Subscription(Web(server, headers=bearer(first)))
    web = subscription.web = Web(server, headers=bearer(second))
    subscription.sync(status=404)
    token(site, "remove", "first")
    web.call("GET", "/namespaces", None, 401, bearer(first))
    web.call("GET", "/namespaces")
    site.file("tokens", "damaged\n")
    web.call("GET", "/namespaces", None, 401)
    assert "tokens:1: the line is not" in server.log


def test_mistakes_with_tokens(site):
    assert "tokens" in site.daisd("serve", "--tokens", "tokens", status=1).stderr
    token(site, "add", "a", "read")
    for words, status, message in [
        (["add", "a", "write"], 1, "already has"),
        (["add", "b c", "read"], 1, "a token's name is"),
        (["add", "b", "root"], 2, "is not a role"),
        (["remove", "b"], 1, "has no token"),
        ([], 2, "add NAME ROLE"),
    ]:
        assert message in token(site, *words, status=status).stderr
    assert token(site, "list").stdout == "a read\n"


def test_https(site):
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = "-subj /CN=daisd -addext subjectAltName=IP:127.0.0.1"
    run("openssl", *make.split(), *names.split(), cwd=site.folder)
    swapped = site.daisd("serve", "--tls-cert", "key", "--tls-key", "cert", status=1)
    assert "are not a PEM certificate and its key" in swapped.stderr
    server = site.serve(*PLANT, "--tls-cert", "cert", "--tls-key", "key")
    assert server.url.startswith("https://")
    web = Web(server, tls=ssl.create_default_context(cafile=site.folder / "cert"))
    with Subscription(web, "s1").stream() as stream:
        web.write("s1", vqt(2))
        assert updates(stream, 1) == [{"elementId": "s1", **vqt(2)}]
    with pytest.raises(OSError):
        Web(server).get("/info")
    upload = ["import", "--server", server.url, site.file("t.csv", "tag,value\nx,3\n")]
    assert "certificate" in site.daisd(*upload, status=1).stderr
    site.daisd(*upload, "--ca-file", "cert")
    assert web.read("x")["value"] == 3


def test_a_list_of_ids_is_read_as_any_json_is(server):
    web = Web(server)
    for body in [b'{"elementIds":["s1","p1"]}', b' { "elementIds" : [ "s1" ,\n"\\u00701" ] }\r\n']:
        assert [
            item["elementId"] for item in web.call("POST", "/objects/value", body)["results"]
        ] == ["s1", "p1"]
    for ending in [
        b'"s1",]}',
        b'"s1"]',
        b'"s1"]}x',
        b'"s1"]}\0x',
        b'"s1" "p1"]}',
        b'"s1',
        b'"s\n1"]}',
        b'"\xff"]}',
    ]:
        assert "not JSON" in web.refusal("POST", "/objects/value", b'{"elementIds":[' + ending, 400)
