"""daisd through the gateway, as a node-opcua client sees it."""

import pytest

from gateways import LIMITS, QUALITIES, PeerError, eventually, running
from harness import DATA, PLANT, free_port, frozen, run
from web import Web, at, upload, vqt

LEVEL = "Tank 1/Level"
REVISED = """path,type,unit,description,min,max,value
Tank 1/Level,double,furlong,Level of the new tank,0,20,15
Tank 1/Count,text,,,,,many
Tank 2/Free,double,bar,,1,,2.5
Tank 3/Level,double,,,,,3
"""


@pytest.fixture
def programs(tmp_path):
    with running(tmp_path) as made:
        yield made


def write(client, path, kind, value, **members):
    return client("write", {"path": path, "type": kind, "value": value, **members})[0]


def value_of(client, path, attribute="Value"):
    return client("read", path, attribute)["value"]


def await_change(client, path, **members):
    eventually(lambda: any(members.items() <= each.items() for each in client("heard", path)))


def check_model(client):
    top = client("browse", "")
    assert (top["Tank 1"], top["Pump"], top["Pump~p2"]) == ("FolderType", *["BaseObjectType"] * 2)
    assert client("browse", "Tank 2") == {
        "Level": "AnalogItemType",
        "Free": "BaseDataVariableType",
        "Empty": "BaseDataVariableType",
    }
    assert set(client("browse", "Pump")) == {"running", "speed", "motor", "curve", "a/b 100%"}
    for path, kind, value in [
        (LEVEL, "Double", 5),
        ("Tank 1/Count", "Int32", 7),
        ("Tank 1/Open", "Boolean", True),
        ("Tank 1/Note", "String", "hello"),
        ("Kühler/温度", "Double", 21.5),
        ("Wide/Unsigned", "UInt32", 1),
        ("Wide/Huge", "UInt64", "1"),
        ("Wide/Signed", "Int64", "1"),
        ("Pump/motor/current", "Double", 3.5),
        ("Pump/curve", "Double", [1, 2.5]),
    ]:
        for age in (0, 10_000):
            read = client("read", path, "Value", age)
            assert (read["type"], read["value"], read["status"]) == (kind, value, "Good")
    assert client("read", "Tank 2/Empty")["status"] == "BadWaitingForInitialData"
    assert client("read", "Tank 1/Reset")["status"] == "BadNotReadable"
    assert value_of(client, LEVEL, "NodeId") == f"ns=2;s={LEVEL}"
    assert value_of(client, "Pump", "Description") == "First"
    assert value_of(client, "Kühler/温度", "Description") == "Température € 温度"
    unit = value_of(client, "Kühler/温度/EngineeringUnits")
    assert (unit["displayName"]["text"], unit["unitId"]) == ("°C", int.from_bytes(b"CEL", "big"))
    assert value_of(client, f"{LEVEL}/EURange") == {"low": 0, "high": 10}
    assert value_of(client, "Pump/speed/EURange") == {"low": 0, "high": 100}


def check_qualities(client, web):
    free = "Tank 2/Free"
    for code, quality, bits in QUALITIES:
        for limit, low_bits in enumerate(LIMITS):
            members = {"status": code, "bits": low_bits, "time": at(7)}
            assert write(client, free, "Double", 3.5, **members) == "Good"
            held = web.one("/objects/value", free)
            assert (held["quality"], held["timestamp"][:19]) == (quality, at(7)[:19])
            plain = {"Good": 0xC0, "Uncertain": 0x40}.get(quality)
            assert held.get("opcQuality", plain) & 0xFF == bits | limit
            read = client("read", free)
            assert (read["status"], read["bits"]) == (code, low_bits)
    web.write(free, {"value": 1, "timestamp": "2024-01-01T00:00:01.1234567Z"})
    read = client("read", free)
    assert (read["time"], read["picoseconds"]) == ("2024-01-01T00:00:01.123Z", 456_700_000)
    web.write(free, vqt(None, "Bad"))
    assert client("read", free)["status"] == "BadOutOfService"  # Last known.
    assert write(client, free, "Double", 0, status="BadWaitingForInitialData") == "Good"
    assert web.read(free)["quality"] == "GoodNoData"


def check_writes(client, web):
    cases = [
        (LEVEL, "Double", 6, "Good"),
        (LEVEL, "Double", 11, "BadOutOfRange"),
        (LEVEL, "Double", "NaN", "BadOutOfRange"),
        (LEVEL, "String", "7", "BadTypeMismatch"),
        (LEVEL, "Double", [7], "BadTypeMismatch"),
        ("Tank 1/Serial", "String", "S-2", "BadNotWritable"),
        ("Tank 1/Reset", "Int32", 1, "Good"),
        ("Wide/Signed", "Int64", str(-(2**63) + 1), "Good"),
        ("Pump/speed", "Double", 60, "Good"),
        ("Pump/motor/current", "Double", 4.5, "Good"),
        ("Pump/curve", "Double", [7, 8, 9], "Good"),
    ]
    writes = [dict(zip(("path", "type", "value"), case)) for case in cases]
    assert client("write", *writes) == [case[3] for case in cases]
    assert write(client, "Pump/speed", "Double", 101) == "BadOutOfRange"
    assert web.read(LEVEL)["value"] == value_of(client, LEVEL) == 6
    assert web.read("Wide/Signed")["value"] == -(2**63) + 1
    assert value_of(client, "Wide/Signed") == str(-(2**63) + 1)
    pump = {"running": True, "speed": 60, "motor": {"current": 4.5}, "curve": [7, 8, 9]}
    assert web.read("p1")["value"] == pump
    web.write("p1", vqt(None, "Bad"))
    assert write(client, "Pump/running", "Boolean", False) == "BadInvalidState"


def test_daisd_as_an_opc_ua_server(programs, plain_site):
    address = f"127.0.0.1:{free_port()}"
    plain_site.file("users", "ann:write:secret\n")
    options = ["--timeout", "4", "--refresh", "1", "--users", "users"]
    gateway = programs.gateway("outbound", f"http://{address}", *options)
    client = programs.client()
    client("connect", gateway.url, {"user": "ann", "password": "secret"})
    assert "Tank 1" not in client("browse", "")
    daisd = plain_site.serve("--http", address, "--subscription-queue", "100", *PLANT)
    web = Web(daisd)
    eventually(lambda: "connected" in gateway.log)
    check_model(client)
    check_qualities(client, web)

    for path in (LEVEL, "Tank 1/Count", "Tank 1/Open"):
        client("watch", path)
    client("watch", "Tank 2/Free", 100)
    client("watchEvents")
    await_change(client, LEVEL, value=5)
    check_writes(client, web)
    web.write(LEVEL, vqt(7, second=30))
    heard = []
    eventually(lambda: heard.extend(client("heard", LEVEL)) or heard and heard[-1]["value"] == 7)
    assert [each["value"] for each in heard] == [6, 7]  # Nothing that daisd refused.
    assert heard[-1]["time"] == "2024-01-01T00:00:30.000Z"

    # One write of many overflows daisd's queue, and pushes out the first.
    web.put((LEVEL, vqt(8)), *[("Tank 2/Level", vqt(step / 10)) for step in range(1000)])
    await_change(client, LEVEL, value=8)

    upload(daisd, {"more.csv": "path,value\nTank 1/Inflow,12\n"})
    eventually(lambda: "GeneralModelChangeEventType" in client("heard", "events"))
    assert value_of(client, "Tank 1/Inflow") == 12

    with frozen(daisd):
        assert write(client, "Tank 2/Level", "Double", 1) == "BadTimeout"
        await_change(client, LEVEL, status="BadNoCommunication")
        assert write(client, LEVEL, "Double", 9) == "BadNoCommunication"
    await_change(client, LEVEL, status="Good", value=8)

    daisd.kill()
    await_change(client, LEVEL, status="BadNoCommunication")
    assert client("read", LEVEL)["status"] == "BadNoCommunication"
    plain_site.db = plain_site.folder / "revised.db"
    daisd = plain_site.serve("--http", address, plain_site.file("revised.csv", REVISED))
    await_change(client, LEVEL, status="Good", value=15)
    await_change(client, "Tank 1/Count", type="String", value="many")
    await_change(client, "Tank 2/Free", status="Good", value=2.5)
    await_change(client, "Tank 1/Open", status="BadNodeIdUnknown")
    assert set(client("browse", "Tank 1")) == {"Level", "Count"}
    assert client("browse", "Tank 2") == {"Free": "AnalogItemType"}
    assert "Pump" not in client("browse", "")
    assert value_of(client, f"{LEVEL}/EURange") == {"low": 0, "high": 20}
    assert value_of(client, f"{LEVEL}/EngineeringUnits")["displayName"]["text"] == "furlong"
    assert value_of(client, LEVEL, "Description") == "Level of the new tank"
    assert value_of(client, "Tank 3/Level") == 3
    upload(daisd, {"more.csv": "path,type,value\nTank 1/Open,boolean,false\n"})
    await_change(client, "Tank 1/Open", status="Good", value=False)
    gateway.stop()


def test_certificates_users_and_tokens(programs, plain_site):
    plain_site.file("token", plain_site.token("write"))
    plain_site.file("users", "ann:write:sé:same\r\nbob:read:builder\r\n")
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    names = "-subj /CN=daisd -addext subjectAltName=IP:127.0.0.1"
    run("openssl", *make.split(), *names.split(), cwd=plain_site.folder)
    guards = ["--tokens", "tokens", "--tls-cert", "cert", "--tls-key", "key"]
    daisd = plain_site.serve(*guards, DATA / "plant.csv")
    options = ["--security", "sign-and-encrypt", "--users", "users", "--token-file", "token"]
    gateway = programs.gateway("outbound", daisd.url, *options, "--ca-file", "cert")
    client = programs.client()
    ann = {"mode": "SignAndEncrypt", "user": "ann", "password": "sé:same"}

    def refusal(**changes):
        try:
            return client("connect", gateway.url, {**ann, **changes})
        except PeerError as error:
            return str(error)

    assert "BadSecurityChecksFailed" in refusal()
    programs.trust_rejected("outbound")
    eventually(lambda: not refusal())
    assert write(client, LEVEL, "Double", 6) == "Good"
    assert daisd.read("/plant/Tank 1/Level/value")["value"] == 6
    assert "BadUserAccessDenied" in refusal(password="builder")
    assert "BadUserAccessDenied" in refusal(user="eve", password="")
    assert "ANONYMOUS" in refusal(user="").upper()
    assert "End point must exist" in refusal(mode="None")
    assert not refusal(user="bob", password="builder")
    assert write(client, LEVEL, "Double", 7) == "BadUserAccessDenied"
    assert value_of(client, LEVEL) == 6
    assert value_of(client, LEVEL, "UserAccessLevel") & 3 == 1

    assert not refusal()
    plain_site.daisd("token", "--tokens", "tokens", "remove", "write")
    assert write(client, LEVEL, "Double", 8) == "BadUserAccessDenied"
    assert daisd.read("/plant/Tank 1/Level/value")["value"] == 6
    gateway.stop()
