"""Live data under each system's own names, and the cross-reference CSV."""

import csv
import io

import pytest

from cir import call, create, entry, key, rows, tree, xml
from harness import DATA, PLANT
from test_combat import dais_time
from tcl import watching
from web import Web, at, vqt

GOOD, CONFIG_ERROR = 0x1C0, 4


def names_in(server, source="EMS"):
    return [node["pathname"] for node in server.json("--view", f"source:{source}", "find")]


def test_an_old_client_keeps_its_own_names(site):
    server = site.serve(DATA / "plant.csv")
    web = Web(server)
    create(
        server,
        entry("EMS", "TIC-106", 1),
        entry("daisd", "Tank 1/Level", 1),
        entry("daisd", "Tank 2/Level", 2),
    )
    with watching(server, "source:EMS", "/TIC-106/value") as heard:
        assert heard()[:2] == [5, GOOD]
        web.write("Tank 1/Level", vqt(6.5, "Uncertain", 7))
        assert heard() == [6.5, 0x140, dais_time(at(7))]

        call(server, "UpdateRegistry", tree(entry("EMS", "TIC-106", 2)))
        assert heard()[:2] == [100, GOOD]
        web.write("Tank 1/Level", vqt(1))
        server.dais("--view", "source:EMS", "write", "/TIC-106/value", "150")
        assert heard()[:2] == [150, GOOD] and web.read("Tank 2/Level")["value"] == 150

        call(
            server,
            "DeleteEntries",
            xml(EntryIdentifier=xml(**key("R", "C", "S", "TIC-106", "EMS"))),
        )
        assert heard()[:2] == [0, CONFIG_ERROR]
        assert "source:EMS" not in server.dais("views").stdout
        create(server, entry("EMS", "TIC-106", 1))
        assert heard()[:2] == [1, GOOD]


def test_alarms_come_under_those_names(site):
    server = site.serve(DATA / "alarms.csv")
    create(
        server,
        entry("EMS", "S1"),
        entry("EMS", "F-1", 1, ParentEntityID="S1"),
        entry("daisd", "South/Flow", 1),
    )
    server.dais("write", "/plant/South/Flow", "5", "/plant/North/Tank/Heat", "90")
    assert [row["source"] for row in server.json("--view", "source:EMS", "alarms")] == ["/S1/F-1"]
    server.dais("--view", "source:EMS", "ack", "/S1")
    assert [row["source"] for row in server.json("alarms") if row["acknowledged"]] == [
        "/plant/South/Flow"
    ]


@pytest.mark.parametrize("order", [list, reversed])
def test_odd_registries_have_one_outcome(site, order):
    server = site.serve(DATA / "plant.csv")
    for one, category in order(
        [
            (entry("EMS", "A", ParentEntityID="C"), "C"),
            (entry("EMS", "B", ParentEntityID="A", ChildEntityID="C gone"), "C"),
            (entry("EMS", "C"), "C"),
            (entry("EMS", "D", ParentEntityID="C B D"), "C"),
            (entry("EMS", "N"), "C"),
            (entry("EMS", "N"), "Other"),
            (entry("EMS", "O", ParentEntityID="N"), "Other"),
            (entry("EMS", "X1", 1), "C"),
            (entry("EMS", "X2", 1, ChildEntityID="Y"), "C"),
            (entry("EMS", "Y"), "C"),
            (entry("daisd", "Tank 1/Level", 1), "C"),
        ]
    ):
        create(server, one, category=category)
        server.dais("--view", "source:EMS", "ls", status=None)
    assert names_in(server) == [
        "/A",
        "/A/B",
        "/A/B/C",
        "/A/B/D",
        "/N",
        "/N~Other",
        "/N~Other/O",
        "/X1",
        "/X1/Y",
    ]
    assert [
        item["value"]
        for item in server.json("--view", "source:EMS", "read", "/X1/value", "/X2/value")
    ] == [5, 5]
    found = server.json("--view", "source:EMS", "find", "--where", "../label = 'X1' or value = 5")
    assert [node["pathname"] for node in found] == ["/X1", "/X1/Y"]


def test_a_name_is_bound_when_its_node_arrives(site):
    server = site.serve()
    create(server, entry("EMS", "T", 1), entry("daisd", "New", 1))
    assert server.json("--view", "source:EMS", "read", "/T/IDInSource")[0]["value"] == "T"
    server.dais("import", site.file("t.csv", "path,value\nNew,3\n"))
    assert server.json("--view", "source:EMS", "read", "/T/value")[0]["value"] == 3


def test_equivalence_is_a_relationship(site):
    server = site.serve()
    create(server, entry("A", "1", 1), entry("B", "2", 1), entry("C", "3", 1), entry("D", "4", 2))
    related = Web(server).one("/objects/related", "/cir/R/S/C/B/2", relationshipType="EquivalentTo")
    assert [item["object"]["displayName"] for item in related] == ["1", "3"]


def test_any_name_gives_all(site):
    server = site.serve(
        DATA / "plant.csv",
        site.file(
            "n.csv",
            "daisd;EMS;SAP\nTank 1/Level;LT 1;4711\n;-;4712\n;-;4714\np2;#N/A;n/a\np3;#N/A;n/a\n",
        ),
    )
    names = server.json("names", "4711")
    assert [(n["source"], n["idInSource"]) for n in names] == [
        ("SAP", "4711"),
        ("EMS", "LT 1"),
        ("daisd", "Tank 1/Level"),
    ]
    assert {name["object"] for name in names} == {"/plant/Tank%201/Level"}
    for other in (
        "LT 1",
        "Tank 1/Level",
        "/plant/Tank 1/Level",
        names[0]["cirid"],
        names[0]["entry"],
    ):
        assert server.json("names", other) == names
    assert "no such name" in server.dais("names", "4713", status=1).stderr


@pytest.mark.parametrize(
    "row, words",
    [
        (",a,d", ['EMS "a"', 'SAP "d"']),
        ("p2,a,", ['EMS "a"', 'daisd "p2"']),
        ("new,a,", ['daisd "p1"', 'daisd "new"']),
    ],
)
def test_a_row_that_would_join_two_assets_is_reported(site, row, words):
    start = "daisd,EMS,SAP\np1,a,b\np2,c,d\n"
    for text, line in [(start, None), (f"{start}{row}\n", 4), (f"daisd,EMS,SAP\n{row}\n", 2)]:
        said = site.daisd("import", site.file("n.csv", text), status=1 if line else 0).stderr
        assert not line or all(
            word in said for word in [f"n.csv:{line}:", "two distinct assets", *words]
        )


def test_names_are_exported_as_text_and_come_back(site):
    odd = ["=1+1", "-", "+47", "-K1", "@a", "'=x", "'y", 'a,"b"', "Sør"]
    server = site.serve()
    create(
        server,
        *[entry(source, name, i) for i, name in enumerate(odd, 1) for source in ("=EMS", "daisd")],
        entry("=EMS", "twin", 1),
    )
    server.stop()
    first = site.daisd("export", "--format", "csv").stdout
    table = list(csv.reader(io.StringIO(first.removeprefix("\ufeff"))))
    assert table[0] == ["daisd", "'=EMS"] and len(table) == len(odd) + 2
    assert not any(cell[0] in "=+-@" for row in table for cell in row)
    site.db = site.folder / "second.db"
    site.daisd("import", site.file("names.csv", first))
    assert site.daisd("export", "--format", "csv").stdout == first
    server = site.serve()
    assert [name["idInSource"] for name in server.json("names", "twin")] == ["=1+1", "=1+1", "twin"]
    assert {row.split("/")[3] for row in rows(call(server, "GetRegistry"))} == {*odd, "twin"}


def test_the_registry_is_exported_as_xml_and_comes_back(site):
    site.daisd("import", *PLANT)
    first = site.daisd("export", "--format", "cir").stdout
    site.db = site.folder / "second.db"
    site.daisd("import", site.file("cir.xml", first))
    assert site.daisd("export", "--format", "cir").stdout == first
    assert first.count("<Entry>") == PLANT[2].read_text().count("<Entry>") > 0
