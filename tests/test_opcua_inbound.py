"""An OPC UA server through the gateway, as any i3X client sees it."""

import json

import pytest

from gateways import GATEWAY, LIMITS, QUALITIES, eventually, running
from harness import free_port, frozen, run
from web import Subscription, Web, at, status_of, updates, vqt

TAGS = 1100  # More than one Browse gives of a folder.


@pytest.fixture
def programs(tmp_path):
    with running(tmp_path) as made:
        yield made


def ua(path):
    return f"nsu=urn:test:plant;s={path}"


def cause(web):
    """Why the gateway is not serving, if it is not."""
    with web.open("GET", "/namespaces") as response:
        answer = json.loads(response.read())
    assert response.status in (200, 503)
    return answer.get("responseDetail", {}).get("detail", "")


def objects(web):
    return {each["elementId"]: each for each in web.get("/objects", includeMetadata="true")}


def verdict(web, path, value, **members):
    return status_of(web.put((ua(path), {"value": value, **members}))[0])


def await_update(stream, **members):
    while not any(members.items() <= update.items() for update in updates(stream, 1)):
        pass


def check_model(web):
    listed = objects(web)
    schemas = {each["elementId"]: each["schema"] for each in web.get("/objecttypes")}
    roots = [each["displayName"] for each in web.get("/objects", root="true")]
    assert sorted(roots) == ["Area0", "Area1", "Boiler", "Types"]
    assert len(listed) == 2 * TAGS + 28
    assert listed[ua("Boiler")]["metadata"]["description"] == "Raises steam"
    temperature = listed[ua("Boiler/Temperature")]
    assert (temperature["displayName"], temperature["parentId"]) == ("Temperature", ua("Boiler"))
    assert temperature["metadata"]["description"] == "Drum temperature"
    assert temperature["metadata"]["system"] == {
        "engineeringUnit": "°C",
        "minValue": 0,
        "maxValue": 150,
        "daisd:access": "read-write",
    }
    for name, access in [("Boiler/Serial", "read"), ("Boiler/Reset", "write")]:
        assert listed[ua(name)]["metadata"]["system"] == {"daisd:access": access}
    related = web.one("/objects/related", ua("Boiler/Burner"))
    assert [(edge["sourceRelationship"], edge["object"]["displayName"]) for edge in related] == [
        ("HasParent", "Boiler"),
        ("HasChildren", "Model"),
    ]

    def integer(low, high):
        return {"type": "integer", "minimum": low, "maximum": high}

    number, string = {"type": "number"}, {"type": "string"}
    for path, schema, value in [
        ("Boiler", {"type": "object"}, None),
        ("Boiler/Running", {"type": "boolean"}, True),
        ("Boiler/Reset", {"type": "boolean"}, None),
        ("Boiler/Starts", integer(-32768, 32767), 7),
        ("Boiler/Burner/Model", string, "Ö 温度"),
        ("Types/Byte", integer(0, 255), 255),
        ("Types/Int64", integer(-(2**63), 2**63 - 1), -(2**53) - 1),
        ("Types/UInt64", integer(0, 2**64 - 1), 2**64 - 1),
        ("Types/Float", number, 0.5),
        ("Types/Duration", number, 250),
        ("Types/Enumeration", integer(-(2**31), 2**31 - 1), 1),
        ("Types/DateTime", {**string, "format": "date-time"}, "2024-02-29T12:00:00.000Z"),
        ("Types/ByteString", {**string, "contentEncoding": "base64"}, "AP8="),
        ("Types/LocalizedText", string, "hello"),
        ("Types/Curve", {"type": "array", "items": number}, [1, 2.5]),
        ("Types/Any", string, "12"),
        ("Types/Structure", {"type": "object"}, None),
        ("Types/odd%25;%09%20", number, 1),
    ]:
        assert schemas[listed[ua(path)]["typeElementId"]] == schema
        read = web.read(ua(path))
        assert (read["value"], read["quality"]) == (value, "Good" if value else "GoodNoData")


def check_qualities(web, server):
    setpoint = "Boiler/Setpoint"
    for code, quality, bits in QUALITIES:
        for limit, low_bits in enumerate(LIMITS):
            value = None if quality == "Bad" else 3.5
            expected = {"value": value, "quality": quality, "timestamp": "2024-01-01T00:00:07.000Z"}
            if bits | limit not in (0xC0, 0x40):
                expected["opcQuality"] = bits | limit
            server("set", setpoint, 3.5, code, low_bits, at(7))
            assert web.one("/objects/value", ua(setpoint)) == {"isComposition": False, **expected}
            server("set", setpoint, 0)
            web.write(ua(setpoint), {**vqt(value, quality, 9), "opcQuality": 0x100 | bits | limit})
            held = server("get", setpoint)
            assert (held["status"], held["bits"]) == (code, low_bits)
            assert held["time"] == "2024-01-01T00:00:09.000Z"
    web.write(ua(setpoint), {**vqt(None, "Bad"), "opcQuality": 0b00010100})
    assert server("get", setpoint)["status"] == "BadOutOfService"
    for value, code, quality, bits in [
        (1, "GoodClamped", "Good", None),
        (1, "UncertainSubstituteValue", "Uncertain", None),
        (1, "BadInternalError", "Bad", 0),
        (1, "BadWaitingForInitialData", "GoodNoData", None),
        ("NaN", "Good", "Bad", 0),
    ]:
        server("set", setpoint, value, code)
        read = web.one("/objects/value", ua(setpoint))
        assert (read["quality"], read.get("opcQuality")) == (quality, bits)
    fine = {"value": 2, "quality": "Good", "timestamp": "2024-01-01T00:00:01.1234567Z"}
    web.write(ua(setpoint), fine)
    assert web.read(ua(setpoint)) == fine


def check_writes(web, server):
    for path, value, held in [
        ("Boiler/Reset", True, True),
        ("Boiler/Starts", -32768, -32768),
        ("Types/Int64", -(2**63), str(-(2**63))),
        ("Types/UInt64", 2**63 + 1, str(2**63 + 1)),
        ("Types/DateTime", "2030-01-01T01:00:00+01:00", "2030-01-01T00:00:00.000Z"),
        ("Types/ByteString", "AQI=", "0102"),
        ("Types/LocalizedText", "hej", "hej"),
        ("Types/Curve", [3, 4, 5], [3, 4, 5]),
    ]:
        assert verdict(web, path, value) == 200
        assert server("get", path)["value"] == held
    cases = [
        ("Boiler/Temperature", 141, 400),
        ("Boiler/Temperature", 120, 200),
        ("Boiler/Temperature", "hot", 400),
        ("Boiler/Temperature", None, 400),
        ("Boiler/Starts", 32768, 400),
        ("Boiler/Starts", 1.5, 400),
        ("Types/Float", 1e39, 400),
        ("Types/DateTime", "2023-02-30T00:00:00Z", 400),
        ("Types/Curve", 1, 400),
        ("Boiler/Serial", "B-2", 403),
        ("Boiler/Interlocked", 2, 403),
        ("Boiler", 1, 403),
        ("Nothing", 1, 404),
        ("Area0/Tag0", 1, 200),
    ]
    results = web.put(*[(ua(path), {"value": value}) for path, value, _ in cases])
    assert [status_of(result) for result in results] == [status for _, _, status in cases]
    assert server("get", "Boiler/Temperature")["value"] == 120
    assert verdict(web, "Boiler/Setpoint", 1, opcQuality=0x04) == 400
    assert verdict(web, "Boiler/Setpoint", 1, timestamp="noon") == 400
    before = server("reads")
    web.read(ua("Boiler/Temperature"))
    assert server("reads") == before + 1


def check_guards(web):
    body = {"elementIds": []}
    for status, headers in [
        (403, {"Host": "plant.example"}),
        (403, {"Origin": "http://plant.example"}),
        (415, {"Content-Type": "text/plain"}),
        (413, {"Content-Length": str(17 << 20)}),
        (200, {"Origin": f"http://{web.address}"}),
    ]:
        web.call("POST", "/objects/value", body, status, headers)
    assert "not JSON" in web.refusal("POST", "/objects/value", b"{", 400)
    assert "only strings" in web.refusal("POST", "/objects/value", {"elementIds": [1]}, 400)
    web.call("GET", "/objects/value", status=405)
    web.call("GET", "/nothing", status=404)
    web.call("PUT", "/objects/history", {"updates": []}, 501)
    assert web.history(ua("Boiler/Setpoint")) == []


def check_sync(web, server):
    tags = [each for each in objects(web) if "/Tag" in each]
    subscription = Subscription(web, *tags)
    latest, last = {}, 0

    def agrees(value):
        nonlocal last
        for batch in subscription.sync(last):
            assert batch["sequenceNumber"] == last + 1
            last += 1
            latest.update({update["elementId"]: update["value"] for update in batch["updates"]})
        return latest == dict.fromkeys(tags, value)

    server("change", 5)
    eventually(lambda: agrees(5))
    assert status_of(subscription.manage("list", client="another")) == 404

    # A queue that nobody empties sheds, but keeps the last word on each object.
    with Subscription(web, tags[-1]).stream() as stream:
        for value in range(6, 34):
            server("change", value)
            await_update(stream, value=value)
    (batch,) = subscription.sync(last, status=206)
    assert batch["sequenceNumber"] == last + 2
    assert len(batch["updates"]) < 50_000
    last += 2
    latest.update({update["elementId"]: update["value"] for update in batch["updates"]})
    eventually(lambda: agrees(33))
    assert subscription.manage("delete")["success"]
    eventually(lambda: server("monitored") == 2)  # The last tag, and the events of the model.


def check_model_changes(web, server):
    with Subscription(web, ua("Boiler/Obsolete")).stream() as stream:
        await_update(stream, value=4.25)
        server("remove", "Boiler/Obsolete")
        await_update(stream, quality="Bad")
        eventually(lambda: ua("Boiler/Obsolete") not in objects(web))
        server("add", "Boiler/Obsolete", "String", "back")
        await_update(stream, value="back")


def test_an_opc_ua_server_as_i3x(programs):
    port = free_port()
    options = ["--sampling", "0"]
    gateway = programs.gateway("inbound", f"opc.tcp://127.0.0.1:{port}", *options)
    web = Web(gateway)
    eventually(lambda: "ECONNREFUSED" in cause(web))
    assert web.get("/info")["specVersion"] == "1.0"
    server = programs.server(port, "--tight", "--variables", 2 * TAGS, "--per-folder", TAGS)
    eventually(lambda: not cause(web))
    check_model(web)
    check_qualities(web, server)
    check_writes(web, server)
    check_guards(web)
    check_sync(web, server)
    check_model_changes(web, server)
    with frozen(server):
        gateway.stop()


def test_certificates_users_and_a_frozen_server(programs):
    server = programs.server(0, "--secure", "--slow")
    (programs.folder / "token").write_text("t0ken\n")
    (programs.folder / "password").write_text("sésame\r\n", encoding="utf-8-sig")
    options = ["--security", "sign-and-encrypt", "--user", "operator", "--token-file", "token"]
    gateway = programs.gateway("inbound", server.url, *options, OPCUA_PASSWORD="wrong")
    token = {"Authorization": "Bearer t0ken"}
    web = Web(gateway, headers=token)
    eventually(lambda: "the server's certificate is not trusted" in cause(web))
    programs.trust_rejected("inbound")
    eventually(lambda: "the server may not trust" in cause(web))
    programs.trust_rejected("server")
    eventually(lambda: "BadUserAccessDenied" in cause(web))
    gateway.stop()

    options += ["--password-file", "password", "--timeout", "4", "--root", ua("Boiler")]
    gateway = programs.gateway("inbound", server.url, *options)
    web = Web(gateway, headers=token)
    eventually(lambda: not cause(web))
    assert objects(web)[ua("Boiler/Setpoint")]["parentId"] is None
    assert ua("Types") not in objects(web)
    assert Web(gateway).get("/info")
    Web(gateway).call("GET", "/objects", status=401)
    web.call("GET", "/objects", status=401, headers={"Authorization": "Bearer t0ke"})
    web.write(ua("Boiler/Setpoint"), {"value": 60})
    # The last of four waiting requests must outlast the silences that the server has chosen.
    publishing = server("publishing")
    assert publishing["timeout"] > 4 * publishing["keepAlive"] >= 80_000

    subscription = Subscription(web, ua("Boiler/Setpoint"))
    with subscription.stream() as stream, frozen(server):
        assert verdict(web, "Boiler/Temperature", 1) == 504
        stream.read()
        assert "no answer for 4 s" in cause(web)
        write = {"updates": [{"elementId": ua("Boiler/Setpoint"), "value": {"value": 61}}]}
        web.call("PUT", "/objects/value", write, 503)
    eventually(lambda: not cause(web))
    assert status_of(subscription.manage("list")) == 404
    assert web.read(ua("Boiler/Setpoint"))["value"] == 60

    # A write that meets the end of its session is not sent again in the next.
    server("endSessionAtWrite")
    assert verdict(web, "Boiler/Setpoint", 62) in (502, 504)
    eventually(lambda: gateway.log.count("connected,") >= 3)
    assert web.read(ua("Boiler/Setpoint"))["value"] == 60
    gateway.stop()


def test_bad_usage(tmp_path):
    inbound, outbound = ["inbound", "opc.tcp://127.0.0.1:1"], ["outbound", "http://127.0.0.1:1"]
    (tmp_path / "users").write_text("# Who may come\nann:admin:secret\n")
    for status, message, arguments in [
        (2, "expected inbound or outbound", []),
        (2, "is not opc.tcp://HOST:PORT", ["inbound", "http://127.0.0.1:1"]),
        (2, "does not belong in the URL", ["inbound", "opc.tcp://ann:secret@127.0.0.1:1"]),
        (2, "Unknown option '--password'", [*inbound, "--password", "secret"]),
        (2, "--users is not an option of inbound", [*inbound, "--users", "users"]),
        (2, '--timeout "soon" is not a number', [*inbound, "--timeout", "soon"]),
        (2, "needs --token-file", [*inbound, "--listen", "0.0.0.0:0"]),
        (2, "needs --users", [*outbound, "--listen", "[::]:0"]),
        (1, "users:2: expected NAME:read:PASSWORD", [*outbound, "--users", "users"]),
        (1, "no such file", [*outbound, "--token-file", "missing"]),
    ]:
        done = run(GATEWAY, *arguments, status=status, cwd=tmp_path)
        assert message in done.stderr and "secret" not in done.stderr
