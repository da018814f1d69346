"""Expressions and alarms, through the two programs."""

import csv
import json
import subprocess
import xml.etree.ElementTree as tree

import pytest

from harness import DATA, ROOT, run, shared, wait_until

FILES = [DATA / "alarms.csv", DATA / "spaces.json"]


def states(server, *arguments):
    return [
        (row["source"].rsplit("/", 1)[1], row["condition"], row["state"])
        for row in server.json(*arguments)
        if row["space"]
    ]


def test_combat_goes_through_the_states(site):
    run(
        "tclsh",
        ROOT / "tests/combat/alarms.tcl",
        site.serve(*FILES).address,
        "/plant/South/Flow",
        "Level",
    )


def test_lists_and_acknowledges(site):
    server = site.serve(*FILES)
    assert server.json("alarms") == []
    server.dais("write", "/plant/South/Flow", "5", "/plant/North/Tank/Heat", "90")
    assert states(server, "alarms", "/plant/South") == [("Flow", "Lo", "active, unacknowledged")]
    assert states(server, "ack", "/plant/North", "--comment", "on it") == [
        ("Heat", "Hi", "active, acknowledged")
    ]
    assert "no alarm there" in server.dais("ack", "/plant/North", status=1).stderr
    assert "/plant/West" in server.dais("alarms", "/plant/West", status=1).stderr
    server.dais("write", "/plant/South/Flow", "50")
    assert "cleared, unacknowledged" in server.dais("alarms").stdout
    log = server.json("events")
    assert [row["category"] for row in log].count("Write") == 3
    assert log[0]["message"].endswith("has started")
    assert server.json("events", "--count", "2") == log[-2:]


def test_follows_events(site):
    server = site.serve(*FILES)
    command = [
        site.build / "dais",
        "-s",
        server.address,
        "--json",
        "events",
        "--follow",
        "--count",
        "1",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as follower:
        wait_until(
            lambda: server.dais("write", "/plant/South/Plain", "3") and follower.poll() is not None
        )
        assert json.loads(follower.stdout.read())["message"] == "value set to 3"
    assert follower.returncode == 0


@pytest.mark.parametrize(
    "flags, kept", [(["--max-events", "10"], 11), (["--event-days", "0.001"], 61)]
)
def test_the_log_keeps_what_it_is_told_to(site, flags, kept):
    server = site.serve(*FILES, *flags)
    server.dais("write", *["/plant/South/Plain", "1"] * 60)
    wait_until(lambda: kept - 1 <= len(server.json("events", "--count", "100")) <= kept)


def test_a_changed_limit_takes_effect_at_the_next_start(site):
    site.serve(site.file("a.csv", "path,value,hi\nT,5,4\n")).stop()
    server = site.serve(site.file("a.csv", "path,value,hi\nT,5,6\n"))
    assert states(server, "alarms") == [("T", "Hi", "cleared, unacknowledged")]


def test_the_example_plant_raises_alarms(site):
    plant = ROOT / "examples/waterworks"
    times = [row["time"] for row in csv.DictReader((plant / "Intake.csv").read_text().splitlines())]
    assert times[-1] <= "2026-03-02 08:01:00" and times[0] == "2026-03-02 08:00:00"
    server = site.serve(
        plant / "tags.csv",
        plant / "model.json",
        "--replay",
        plant / "Intake.csv",
        "--replay-speed",
        "100",
    )
    wait_until(lambda: {row["space"] for row in server.json("alarms")} == {"Level", "Screen"})


def test_a_replayed_well_trips_at_the_row_that_crosses(site):
    well = shared("samples/oil-wells/WELL-00012_20170320033022.csv")
    heats = [float(row["T-TPT"]) for row in csv.DictReader(well.read_text().splitlines())]
    row = next(i for i, heat in enumerate(heats) if heat <= 100)
    assert heats.count(heats[row]) == 1 and heats[row + 1] < heats[row] < heats[row - 1]
    limits = site.file("limits.csv", f"path,lo\n{well.stem}/T-TPT,100\n")
    server = site.serve(limits, "--replay", well, "--replay-speed", "5000")
    first = wait_until(lambda: [e for e in server.json("events", "--count", "9999") if e["space"]])[
        0
    ]
    assert (first["condition"], first["active"], first["value"]) == ("Lo", True, heats[row])


@pytest.mark.parametrize(
    "where, labels",
    [
        ("value > 20", ["Flow"]),
        ("Analog.value >= 20 and ../label = 'Tank'", ["Heat"]),
        ("value > -1 and not(hiLimit or loLimit)", ["Ceiling", "Plain"]),
        (".//Analog[engineeringUnit = 'l/s'] and ../label = 'plant'", ["South"]),
    ],
)
def test_finds_by_expression(site, where, labels):
    found = site.serve(*FILES).json("find", "--where", where)
    assert [node["pathname"].rsplit("/", 1)[1] for node in found] == labels


def test_finds_by_pattern_and_expression(site):
    found = site.serve(*FILES).json(
        "find", "South/*", "--where", "value = 0 and hiLimit", "--items"
    )
    assert {item["pathname"].split("/")[3] for item in found} == {"Patient", "Slow"}


def test_bad_expressions_name_their_column(site):
    server = site.serve(*FILES)
    for where, words in [
        ("value > 1 + 2", ["column 11", "not supported"]),
        ("a | b", ["column 3", "not supported"]),
        ("child::label", ["column", "not supported"]),
        ("count(a) > 1", ["column 1", "not supported"]),
        ("label = 'open", ["column 9"]),
        ("a[b", ["column 4"]),
        ("//*[//*[//*]]", ["too much work"]),
        ("(" * 40 + "a" + ")" * 40, ["32"]),
        ("a" * 5000, ["4096"]),
    ]:
        complaint = server.dais("find", "--where", where, status=1).stderr
        assert all(word in complaint for word in words), complaint


def test_an_expression_that_costs_too_much_is_refused(plain_site):
    server = plain_site.serve(
        plain_site.file("many.csv", "path,value\n" + "".join(f"T{i},{i}\n" for i in range(20000)))
    )
    assert "too much work" in server.dais("find", "--where", "//*[//none = 1]", status=1).stderr
    assert len(server.json("find", "--where", "../label = 'plant' and value > 19997")) == 2


@pytest.mark.parametrize(
    "change, words",
    [
        ({"sources": "a +"}, "sources: column 3"),
        ({"conditions": []}, "conditions is not an array"),
        ({"conditions": [{"name": "x", "logic": "("}]}, "conditions[0]: logic: column 2"),
        ({"conditions": [{"name": "x", "logic": "a", "severity": 0}]}, "severity 0"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_a_bad_space_is_refused(site, change, words):
    space = {"name": "S", "sources": "a", "conditions": [{"name": "x", "logic": "a"}], **change}
    complaint = site.daisd(
        "import", site.file("s.json", {"conditionSpaces": [space]}), status=1
    ).stderr
    assert "s.json:3" in complaint and words in complaint


def test_exports_the_document_that_expressions_see(site):
    site.daisd(
        "import", site.file("t.csv", 'path,type,value\nA/<b>&,text,"x ]]> y"\nA/n,double,\n')
    )
    root = tree.fromstring(site.daisd("export", "--format", "xml").stdout)
    assert root.find(".//Text[label='<b>&']/Text.value").text == "x ]]> y"
    assert [child.tag for child in root.find(".//Analog")] == ["label", "description"]
    assert "pdf" in site.daisd("export", "--format", "pdf", status=2).stderr


def test_null_members_of_a_space_are_absent(site):
    condition = {"name": "On", "logic": "true()", "severity": None, "message": None}
    space = {"name": "S", "sources": "value = 7", "category": None, "conditions": [condition]}
    server = site.serve(DATA / "alarms.csv", site.file("s.json", {"conditionSpaces": [space]}))
    assert [
        (row["severity"], row["message"], row["category"]) for row in server.json("alarms")
    ] == [(500, "On", "S")]
