"""A store of format 1, which every later version must open and show whole."""

import hashlib
import sqlite3
import uuid

import pytest

import b2mml
import cir
from faults.giop import Orb, wide
from faults.machine import DAY, Faults
from harness import DATA
from web import Web

DUMP = DATA / "format-1.sql"


def at(clock, value, quality="Good"):
    return {"value": value, "quality": quality, "timestamp": f"2026-03-02T{clock}Z"}


@pytest.fixture
def server(site):
    """It runs 50 years from now, so the test cannot depend on the age of the dump."""
    db = sqlite3.connect(site.db)
    db.executescript(DUMP.read_text("utf-8"))
    db.close()
    faults = Faults(site.folder)
    faults.shift_clock(50 * 365 * DAY)
    return site.serve("--history-days", "100000", "--event-days", "100000", **faults.options)


def test_the_dump_is_frozen():
    assert hashlib.sha256(DUMP.read_bytes()).hexdigest()[:16] == "e8c449ca7f6db493"


def test_the_plant_has_its_ids_values_and_history(server):
    web = Web(server)
    assert len(server.values("/")) == 334 and len(web.get("/objects")) == 78
    assert {row["label"]: row["id"] for row in server.json("ls", "/plant/Lab")} == {
        "AT-601": "fe4b40ed-f610-5435-9804-fed04bedfb23",
        "AT-602": "7350c334-b5c5-5179-8abb-6bb64cf8c0aa",
        "AT-603": "07ff45a5-643b-5446-b6c0-268448daa45b",
        "Samples": "230bf152-6a26-5de0-8bda-20cabf2d0ffc",
    }
    assert server.read("/plant/Intake/FT-102/engineeringUnit")["value"] == "m³/h"
    assert server.read("/plant/High lift/FQ-502")["value"] == 7214
    held = server.read("/plant/Clearwell/LIC-401.SP")
    assert (held["value"], held["opcQuality"]) == (6.5, 0x114)
    motor = {"current": 90.25, "temperature": None}
    pump = {"running": True, "speed": 55.5, "mode": "duty", "starts": 852, "motor": motor}
    for element, points in {
        "Intake/LT-101": [
            at(f"08:00:0{i}", x) for i, x in enumerate([3.2, 3.23, 3.25, 3.26, 3.25])
        ],
        "Dosing/HS-304": [at("09:04:00", False)],
        "Filters/Filter 1/HS-215": [at("09:03:00", "Backwash – 逆洗")],
        "Lab/Samples": [at("09:05:00", -9007199254740993)],
        "P-520": [at("09:06:00", {**pump, "note": "rewound"})],
        "Clearwell/LIC-401.SP": [at("09:07:00", 6.5), at("09:08:00", None, "Bad")],
        # The last of these is still in the journal.
        "Dosing/AIC-301.SP": [
            at("09:01:00", 0.9),
            at("09:02:00", 1.1, "Uncertain"),
            at("09:12:00", 1.2),
        ],
    }.items():
        found = [{name: point[name] for name in points[0]} for point in web.history(element)]
        assert found == points and web.read(element) == points[-1]
    related = web.one("/objects/related", "P-510")
    edges = {(edge["sourceRelationship"], edge["object"]["elementId"]) for edge in related}
    assert {("HasComponent", "XV-511"), ("FedBy", "Clearwell")} <= edges
    [refused] = web.put(("Dosing/AIC-301.SP", {"value": 2}))
    assert "outside the range 0.2 to 1.5" in refused["responseDetail"]["detail"]
    with Orb(server) as orb:
        groups = orb.call(orb.home("group"), "find_public_groups")
        count, key, name = groups.number(), groups.id(), groups.string()
        assert (count, name) == (1, "Overview")
        copy = orb.call(orb.home("group"), "clone_group_from_public", key, "").key()
        entries = orb.call(copy, "create_group_entry_iterator").key()
        assert b"/plant/Dosing/AIC-301.SP/value" in orb.call(entries, "next_n", 9).data


def test_the_alarms_and_the_log_go_on(server):
    def rows(*command):
        names = ["source", "condition", "state", "value", "actor"]
        return [[row[name] for name in names] for row in server.json(*command) if row["space"]]

    raised = ["/plant/Lab/AT-601", "HiHi", "active, unacknowledged", 2.5, ""]
    seen = ["/plant/Lab/AT-601", "HiHi", "active, acknowledged", 2.5, "Night shift"]
    low = ["/plant/Lab/AT-602", "Lo", "active, unacknowledged", 0.1, ""]
    cleared = ["/plant/Lab/AT-602", "Lo", "cleared, unacknowledged", 0.5, ""]
    disabled = ["/plant/Lab/AT-603", "", "disabled", 0, "Control room"]
    assert rows("alarms") == [cleared, seen]
    assert rows("events") == [raised, low, cleared, seen, disabled]
    log = server.json("events")
    assert len(log) == 26 and log[0]["timestamp"] == "2026-03-02T09:09:00Z"
    assert (log[4]["message"], log[4]["actor"]) == ("value set to 0.9", "HTTP client")
    with Orb(server) as orb:
        source = uuid.UUID("fe4b40ed-f610-5435-9804-fed04bedfb23").int
        level = wide(6584621014858027474), wide(11244495684198137536)
        alarm = tuple(map(wide, divmod(source, 2**64))), level
        home = orb.home("source_condition", "alarms_and_events")
        assert b"Sample repeated" in orb.call(home, "find", alarm, []).data
    server.dais("write", "/plant/Lab/AT-603", "12")
    server.dais("ack", "/plant/Lab/AT-602")
    assert rows("alarms") == [seen]


def test_the_registries_and_isa95_objects_are_there(server):
    entries = cir.rows(cir.call(server, "GetRegistry"))
    assert len(entries) == 17 and "Water works/Asset/Maintenance/10004711" in entries
    assert {row["cirid"] for row in server.json("names", "WW_RAW_LVL")} == {
        "6c0f7a52-3d41-4c0e-9a51-0b6de1f0a101"
    }
    assert server.json("--view", "source:LIMS", "read", "/TURB-1/value")[0]["value"] == 2.5
    assert server.read("/cir/Lab/S/Instrument/LIMS/TURB-1/Method")["value"] == "ISO7027"

    erp = b2mml.Client(server)
    [pump] = erp.get("Equipment")
    assert b2mml.texts(pump, "Description") == ["High lift pump 1"]
    assert b2mml.texts(erp.get("EquipmentClass")[0], "EquipmentID") == ["P-510"]
    assert server.json("ls", "/isa95/Equipment")[0]["id"] == "e7d51d07-4919-5b0c-a32d-5577a532f336"
    assert server.read("/isa95/Equipment/P-510/RatedFlow")["value"] == 450
    erp.send("SYNC", "Equipment", b2mml.tag("Equipment", ID="again"), bodid="message-1")
    assert erp.ids("Equipment") == ["P-510"]
    server.stop()
    assert "is sound" in server.site.daisd("check").stdout
