"""Reading and writing values and history through i3X, and what DAIS sees of it."""

import csv
import json
import sqlite3
import subprocess

import pytest

from harness import DATA, PLANT, shared
from web import ALWAYS, at, status_of, vqt, Web

PUMP = {"running": True, "speed": 50, "motor": {"current": 3.5}, "curve": [1, 2.5]}
LEVEL = "Tank 1/Level"


def test_values_of_every_sort(server):
    web = Web(server)
    expected = {LEVEL: 5, "Tank 1/Open": True, "Tank 1/Note": "hello", "p1": PUMP, "s1": 4}
    expected.update(dict.fromkeys(["Tank 2/Empty", "p2", "Tank 1", "Tank 1/Reset"]))
    web.write("Tank 1/Reset", vqt(1))  # It is write-only.
    for item in web.bulk("/objects/value", list(expected)):
        result, value = item["result"], expected[item["elementId"]]
        assert result["value"] == value
        assert result["quality"] == ("GoodNoData" if value is None else "Good")
        assert result["timestamp"].endswith("Z") and result["timestamp"] > "2020"
        assert result["isComposition"] == (item["elementId"] == "p1")
        assert "components" not in result


def test_depth_follows_components_only(site):
    objects = [
        dict(elementId=a, typeElementId="Analog", value=i, relationships={"HasComponent": b})
        for i, (a, b) in enumerate(["ab", "bc", "cd", "da"])
    ]
    objects.append({"elementId": "child", "parentId": "a"})
    web = Web(site.serve(site.file("m.json", {"objects": objects})))
    for depth, expected in (2, {"b": 1}), (3, {"b": 1, "c": 2}), (0, {"b": 1, "c": 2, "d": 3}):
        found = web.one("/objects/value", "a", maxDepth=depth)["components"]
        assert {name: point["value"] for name, point in found.items()} == expected
        found = web.one("/objects/history", "a", maxDepth=depth, **ALWAYS)["components"]
        assert {name: past["values"][0]["value"] for name, past in found.items()} == expected
    assert "components" not in web.one("/objects/value", "child", maxDepth=0)


def test_numbers_and_text_come_back_exactly(server):
    web = Web(server)
    for element, value, text in [
        ("Tank 2/Free", 0.1 + 0.2, "0.30000000000000004"),
        ("Tank 2/Free", 0.1, "0.1"),
        ("Tank 2/Free", 10**20, "1e+20"),
        ("Wide/Signed", -(2**63) + 1, "-9223372036854775807"),
        ("Wide/Huge", 2**53 + 1, "9007199254740993"),
        ("Tank 1/Note", 'a"\\\n温', '"a\\"\\\\\\u000a温"'),
    ]:
        web.write(element, vqt(value))
        with web.open("POST", "/objects/value", {"elementIds": [element]}) as response:
            assert f'"value":{text},' in response.read().decode()


def test_qualities_reach_dais_and_survive_a_crash(site, server):
    web = Web(server)
    for second, (value, quality, seen) in enumerate(
        [
            (7, "Good", (7, "good")),
            (8, "Uncertain", (8, "uncertain")),
            (None, "Bad", (8, "bad (last known)")),
            (None, "GoodNoData", (None, "no data")),
            (None, "Bad", (0, "bad (communication failure)")),
        ]
    ):
        web.write(LEVEL, vqt(value, quality, second))
        assert web.read(LEVEL) == vqt(value, quality, second)
        row = server.read("/plant/Tank 1/Level")
        assert (row["value"], row["quality"], row["timestamp"]) == (*seen, at(second))
    server.kill()
    assert Web(site.serve()).read(LEVEL) == vqt(None, "Bad", 4)


def test_a_write_reaches_a_corba_callback(site, server):
    command = [site.build / "dais", "--server", server.address, "--json", "watch"]
    with subprocess.Popen([*command, "/plant/Tank 1/Level/value"], stdout=subprocess.PIPE) as watch:
        try:
            assert json.loads(watch.stdout.readline())["value"] == 5
            Web(server).write(LEVEL, vqt(6.5, "Uncertain", 9))
            row = json.loads(watch.stdout.readline())
        finally:
            watch.terminate()
    assert (row["value"], row["quality"], row["timestamp"]) == (6.5, "uncertain", at(9))


def test_a_refused_entry_fails_alone_and_whole(server):
    web = Web(server)
    cases = [
        ("nowhere", vqt(1), 404, "no object"),
        (LEVEL, vqt("5"), 400, "must be of type number"),
        (LEVEL, vqt(11), 400, "outside the range 0 to 10"),
        (LEVEL, vqt(None), 400, "must not be null"),
        (LEVEL, vqt(1, "Bad"), 400, "must be null"),
        (LEVEL, vqt(1, "Fine"), 400, '"Fine" is not'),
        (LEVEL, {"value": 1, "timestamp": "noon"}, 400, '"noon" is not a time'),
        (LEVEL, 1, 400, "{value, quality, timestamp}"),
        ("Tank 1/Count", vqt(1.5), 400, "must be of type integer"),
        ("Tank 1/Count", vqt(2**40), 400, "does not fit"),
        ("Tank 1/Serial", vqt("S-2"), 403, "read-only"),
        ("Tank 1", vqt({}), 403, "read-only"),
        ("p1", vqt({"speed": 1}), 400, "running is required"),
        ("p1", vqt({"running": None}), 400, "running must be of type boolean"),
        ("p1", vqt({"running": False, "speed": 101}), 400, "speed"),
        ("p1", vqt({"running": False, "curve": ["x"]}), 400, "curve[0]"),
    ]
    *refused, accepted = web.put(*[case[:2] for case in cases], ("s1", {"value": 9}))
    for item, (_, _, status, words) in zip(refused, cases):
        assert status_of(item) == status and words in item["responseDetail"]["detail"]
    assert accepted["success"]
    assert [web.read(name)["value"] for name in ("s1", "p1", LEVEL)] == [9, PUMP, 5]


def test_a_write_replaces_the_whole_value(server):
    web = Web(server)
    extended = {"running": False, "speed": None, "motor": {"rpm": 9}, "note": ["x"]}
    web.write("p1", vqt(extended))
    assert web.read("p1") == vqt(extended)
    pump = web.one("/objects/list", "p1", includeMetadata=True)
    assert pump["isExtended"] and pump["metadata"]["schemaExtensions"]["note"] == {"type": "array"}
    assert pump["metadata"]["extendedAttributes"] == pump["metadata"]["schemaExtensions"]
    web.write("p1", vqt({"running": True}, second=1))
    assert web.read("p1") == vqt({"running": True, "speed": None}, second=1)
    assert not web.one("/objects/list", "p1")["isExtended"]
    assert server.read("/plant/Pump/running")["value"] is True


def test_a_read_only_field_may_be_repeated_but_not_changed(site):
    fields = {"serial": {"type": "string", "readOnly": True}, "set": {"type": "number"}}
    model = {
        "objectTypes": [{"elementId": "t", "schema": {"type": "object", "properties": fields}}],
        "objects": [
            {"elementId": "a", "typeElementId": "t", "value": {"serial": "S", "set": 1}},
            {"elementId": "untyped"},
        ],
    }
    web = Web(site.serve(site.file("m.json", model)))
    web.write("a", vqt({"serial": "S", "set": 2}))
    assert status_of(web.put(("a", vqt({"serial": "T", "set": 3})))[0]) == 403
    assert web.read("a")["value"] == {"serial": "S", "set": 2}
    for point in vqt(None, "Bad"), vqt({"any": {"thing": 1}}):
        web.write("untyped", point)
        assert web.read("untyped") == point


def test_what_dais_can_hold_and_json_cannot(server):
    web = Web(server)
    server.dais("write", "/plant/Tank 2/Free", "NaN", "/plant/Pump/curve", "[1,")
    assert (web.read("Tank 2/Free")["value"], web.read("Tank 2/Free")["quality"]) == (None, "Bad")
    assert web.read("p1")["value"]["curve"] == "[1,"


def test_the_drafts_writes(server):
    web = Web(server, "/draft/v1")
    path = "/objects/K%C3%BChler%2F%E6%B8%A9%E5%BA%A6"
    assert web.call("PUT", path + "/value", vqt(3, second=3)) == {"success": True, "result": None}
    web.call("PUT", path + "/history", vqt(2, second=2))
    web.call("PUT", path + "/history", [vqt(1, second=1), vqt(0)])
    web.call("PUT", path + "/history", [vqt(9, second=9), vqt("x")], 400)
    web.call("PUT", "/objects/nowhere/value", vqt(1), 404)
    assert web.history("Kühler/温度") == [vqt(i, second=i) for i in range(4)]


def test_history_is_inclusive_ordered_and_can_be_overwritten(site, server):
    web = Web(server)
    for second in 1, 2, 3, 4:
        web.write(LEVEL, vqt(second, second=second))
    web.put((LEVEL, vqt(None, "Bad", 3)), (LEVEL, vqt(0.5)), what="history")
    web.write(LEVEL, vqt(5, second=5))
    assert status_of(web.put((LEVEL, {"value": 1}), what="history")[0]) == 400
    expected = [vqt(0.5), *(vqt(i, second=i) for i in range(1, 6))]
    expected[3] = {**vqt(None, "Bad", 3), "opcQuality": 0x118}
    assert web.history(LEVEL, startTime=at(2), endTime=at(4)) == expected[2:5]
    assert web.history(LEVEL, startTime=at(6), endTime=at(7)) == []
    assert web.history(LEVEL) == expected and web.read(LEVEL) == expected[-1]
    server.kill()
    assert Web(site.serve()).history(LEVEL) == expected


def test_every_good_value_can_be_written_back(site):
    web = Web(site.serve(*PLANT, DATA / "grid.xml"))
    points = {o["elementId"]: web.read(o["elementId"]) for o in web.get("/objects")}
    good = {element: point for element, point in points.items() if point["quality"] == "Good"}
    assert {"p1", "Tank 1/Serial", "b1", "/cir/Main/Site/Asset/EMS/LT-1"} <= good.keys()
    for element, point in good.items():
        web.write(element, point, "history")
        web.write(element, point)
        assert web.history(element) == [web.read(element)] == [point]
    assert status_of(web.put(("Tank 1/Serial", vqt("S-1")), what="history")[0]) == 403
    assert status_of(web.put(("Tank 1/Serial", vqt("S-1", "Uncertain")))[0]) == 403


def test_a_cim_measurement_has_the_time_of_its_value(site):
    web = Web(site.serve(DATA / "grid.xml"))
    attributes = web.read("a1")["value"]
    assert (attributes["Terminal"], attributes["engineeringUnit"]) == ("t1", "kA")
    for second in 1, 2:
        web.write("a1", vqt({"value": second}, second=second))
    expected = [vqt({**attributes, "value": second}, second=second) for second in (1, 2)]
    assert web.read("a1") == expected[1] and web.history("a1") == expected
    assert status_of(web.put(("a1", vqt({"value": 801})))[0]) == 400


def test_the_history_of_an_object_carries_unchanged_fields_along(site, server):
    Web(server).write("p1", vqt(PUMP, second=1))
    for second in 2, 3:
        server.dais("write", "--time", at(second), "/plant/Pump/speed", second)
    expected = [vqt({**PUMP, "speed": 3}, second=3), vqt({"running": False, "speed": 0}, second=4)]
    Web(server).write("p1", expected[1])
    assert Web(server).history("p1", startTime=at(3)) == expected
    server.stop()  # The next start folds the journal.
    assert Web(site.serve()).history("p1", startTime=at(3)) == expected


def test_a_long_history_is_cut_with_206(site):
    web = Web(site.serve(*PLANT, "--max-points", "3"))
    web.put(*[(LEVEL, vqt(i, second=i)) for i in range(4)])
    assert web.history(LEVEL, status=206) == [vqt(i, second=i) for i in range(3)]
    assert web.history(LEVEL, startTime=at(1)) == [vqt(i, second=i) for i in range(1, 4)]


def test_the_oil_wells_come_back_row_for_row(site):
    files = sorted(shared("samples/oil-wells").glob("*.csv"))
    web = Web(site.serve(*files))
    assert len(files) == 3
    for file in files:
        with open(file, newline="") as text:
            rows = list(csv.DictReader(text))
        for column in list(rows[0])[1:]:
            expected = [
                (row["timestamp"].replace(" ", "T").replace(".000000", "Z"), float(row[column]))
                for row in rows
                if row[column]
            ]
            points = web.history(f"{file.stem}/{column}")
            assert [(point["timestamp"], point["value"]) for point in points] == expected


@pytest.mark.parametrize("flags", [["--history-days", "30"], ["--history-megabytes", "0.001"]])
def test_history_past_its_retention_is_dropped(site, flags):
    def series(year, count):
        rows = (f"{year}-01-01T00:{i // 60:02}:{i % 60:02}Z,{i}.5\n" for i in range(count))
        return site.file("s.csv", "time,x\n" + "".join(rows))

    site.daisd("import", series(2001, 1000))
    db = sqlite3.connect(site.db, isolation_level=None)
    db.execute("UPDATE segment SET stored = stored - 31 * 86400 * 10000000")
    db.close()
    server = site.serve(series(2002, 3))
    assert len(Web(server).history("s/x")) == 1003
    server.stop()
    assert [point["value"] for point in Web(site.serve(*flags)).history("s/x")] == [0.5, 1.5, 2.5]
