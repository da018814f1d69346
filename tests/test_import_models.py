"""Model JSON and CIR XML."""

import json
import socket
import sqlite3

import pytest

from harness import DATA

CIR = "http://www.openoandm.org/ws-cir/"
RC = "http://www.openoandm.org/xml/CIR/"
UUID = "0a1b2c3d-0000-4000-8000-000000000001"


def object_type(name, **fields):
    return {"elementId": name, "schema": {"type": "object", "properties": fields}}


def registry(entries, namespace=CIR):
    category = f"<Category><ID>C</ID><CategorySourceID>S</CategorySourceID>\n{entries}</Category>"
    return f'<Registry xmlns="{namespace}"><ID>R</ID>{category}</Registry>'


def entry(name, source="EMS", more=""):
    return f"<Entry><IDInSource>{name}</IDInSource><SourceID>{source}</SourceID>{more}</Entry>\n"


def documents(site, label):
    with sqlite3.connect(site.db) as db:
        return [
            json.loads(row[0])
            for row in db.execute(
                "SELECT document FROM node WHERE label = ? AND document NOT NULL", [label]
            )
        ]


def test_fields_become_items(site):
    base = object_type("base", a={"type": "integer"})
    derived = {
        "elementId": "derived",
        "schema": {
            "allOf": [
                {"$ref": "#/types/base"},
                {
                    "properties": {
                        "b": {"$ref": "#/$defs/pair"},
                        "c": {"type": "array"},
                        "d": {"type": "string", "pattern": "x", "readOnly": True},
                    }
                },
            ],
            "$defs": {
                "pair": {"type": "object", "properties": {"x": {"type": ["boolean", "null"]}}}
            },
        },
    }
    value = {"a": 2**53 + 1, "b": {"x": None, "y": 1}, "c": [1, "two"], "d": "x", "e": 0.1}
    model = {
        "objectTypes": [derived, base],
        "objects": [{"elementId": "o", "typeElementId": "derived", "value": value}],
    }
    server = site.serve(site.file("m.json", model))
    assert server.values() == {
        "/plant/o/a": 2**53 + 1,
        "/plant/o/b.x": None,
        "/plant/o/c": '[1,"two"]',
        "/plant/o/d": "x",
        "/plant/o/_extra": '{"b":{"y":1},"e":0.1}',
    }
    assert "read-only" in server.dais("write", "/plant/o/d", "y", status=1).stderr
    assert 'uses the keyword "pattern", which is not enforced' in server.log


def test_objects_follow_a_changed_type(site):
    number = {"type": "number"}
    derived = {"elementId": "u", "schema": {"allOf": [{"$ref": "t"}]}}
    site.daisd(
        "import",
        site.file(
            "m.json",
            {
                "objectTypes": [object_type("t", kept=number, gone=number), derived],
                "objects": [
                    {"elementId": "o", "typeElementId": "u", "value": {"kept": 1, "gone": 2}}
                ],
            },
        ),
    )
    server = site.serve(
        site.file(
            "n.json", {"objectTypes": [object_type("t", kept={"type": "integer"}, new=number)]}
        )
    )
    assert server.values() == {"/plant/o/kept": 1, "/plant/o/new": None}
    assert [(row["label"], row["dataType"]) for row in server.json("types", "u")] == [
        ("kept", "int"),
        ("new", "double"),
    ]


def test_labels_never_shift(site):
    def objects(*names):
        return site.file(
            "m.json", {"objects": [{"elementId": key, "displayName": name} for key, name in names]}
        )

    site.daisd("import", objects(("a", "Pump"), ("b", "Pump")))
    server = site.serve(
        objects(("b", "Pump"), ("a", "Fan")), site.file("t.csv", "tag\nFan/speed\n")
    )
    assert [row["pathname"] for row in server.json("find", "--under", "/plant")] == [
        "/plant/Fan",
        "/plant/Fan/speed",
        "/plant/Pump~b",
    ]


def test_both_models_are_stored_whole(site):
    site.daisd("import", *[DATA / name for name in ("model.json", "plant.csv", "registry.xml")])
    assert documents(site, "Main") == [
        {"ID": "Main", "Description": [{"text": "All names", "attributes": {"languageID": "en"}}]}
    ]
    stored = documents(site, "LT-1")[0]
    assert stored["IDInSource"] == {"text": "LT-1", "attributes": {"schemeID": "tag"}}
    assert stored["Property"][0]["PropertyValue"] == [
        {"Value": "10.5", "UnitOfMeasure": "m"},
        {"Key": "old", "Value": "9"},
    ]
    pump_type, pump = documents(site, "Pump")
    assert (
        json.loads((DATA / "model.json").read_text())["objectTypes"][0].items() <= pump_type.items()
    )
    assert pump == {"relationships": {"Feeds": ["Tank 1"], "HasComponent": ["s1"]}}


def test_every_form_of_a_registry_reads_alike(site):
    values = ["<Value>1</Value><UnitOfMeasure>m</UnitOfMeasure>", "<Key>k</Key><Value>2</Value>"]
    wrapped = "".join(f"<PropertyValue>{value}</PropertyValue>" for value in values)
    new = registry(
        entry(" Süd\n 1 ", more=f"<Name>n</Name><Property><ID>p</ID>{wrapped}</Property>")
    )
    old = registry(
        entry("Süd 1", more=f"<Tag>n</Tag><Property><ID>p</ID>{''.join(values)}</Property>"), RC
    )
    soap = (
        '<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope">'
        "<s:Body>{}</s:Body></s:Envelope>"
    )
    forms = [
        new,
        old,
        f'<CreateRegistry xmlns="{CIR}">{new}<CreateCIRID>false</CreateCIRID></CreateRegistry>',
        soap.format(f'<GetRegistryResponse xmlns="{RC}">{old}</GetRegistryResponse>'),
        ('<?xml version="1.0" encoding="UTF-8"?>' + new).encode("utf-16"),
        ('<?xml version="1.0" encoding="windows-1252"?>' + new).encode("cp1252"),
        '\n<?xml version="1.0" encoding="UTF-16"?>' + new,
    ]
    for form in forms:
        site.daisd("import", site.file("r.xml", form))
        assert documents(site, "Süd 1") == [
            {
                "IDInSource": "Süd 1",
                "SourceID": "EMS",
                "Name": "n",
                "Property": [
                    {
                        "ID": "p",
                        "PropertyValue": [
                            {"Value": "1", "UnitOfMeasure": "m"},
                            {"Key": "k", "Value": "2"},
                        ],
                    }
                ],
            }
        ]
        site.db.unlink()


def test_a_later_file_binds_earlier_entries(site):
    cirid = f"<CIRID>{UUID}</CIRID>"
    site.daisd(
        "import",
        site.file("t.csv", "tag\na\nb\n"),
        site.file("r.xml", registry(entry("X", more=cirid))),
    )
    for change, target in [
        (entry("b", "daisd", cirid), 1),
        (entry("a", "daisd", cirid) + entry("X"), 0),
        (entry("a", "daisd", cirid.replace("1<", "2<")), 1),
    ]:
        server = site.serve(site.file("r.xml", registry(change)))
        assert (
            server.read("/cir/R/S/C/EMS/X/Object")["value"]
            == server.json("ls", "/plant")[target]["id"]
        )
        server.stop()


def test_xml_never_loads_entities(site):
    secret = site.file("secret.txt", "secret")
    with socket.create_server(("127.0.0.1", 0)) as trap:
        url = f"http://127.0.0.1:{trap.getsockname()[1]}/x"
        for declaration in f'x SYSTEM "file://{secret}"', f'% x SYSTEM "{url}"', 'x "&y;&y;"':
            file = site.file(
                "r.xml", f"<!DOCTYPE Registry [<!ENTITY {declaration}>]>" + registry(entry("&x;"))
            )
            assert (
                "r.xml:1: the DTD declares an entity" in site.daisd("import", file, status=1).stderr
            )
        site.daisd(
            "import",
            site.file("r.xml", f'<!DOCTYPE Registry SYSTEM "{url}">' + registry(entry("a"))),
        )
        trap.setblocking(False)
        with pytest.raises(BlockingIOError):
            trap.accept()


@pytest.mark.parametrize(
    "text, message",
    [
        ('{"objects": [\n{"elementId": "a",}]}', ":2: the JSON is not valid"),
        ("[{}]", ":1: a model is a JSON object"),
        ('{"object": []}', ':1: this is not a model: it has "object"'),
        ('{\n"objects": {}}', ":2: objects is not an array"),
        ('{"objects": [{"elementId": "a,["},\n{}]}', ":2: objects[1]: it has no elementId"),
        (
            '{"objects": [{"elementId": "a"},\n{"elementId": "a"}]}',
            ':2: objects[1]: elementId "a" is already on line 1',
        ),
        (
            '{"objects": [{"elementId": "a", "typeElementId": "t"}]}',
            'typeElementId "t" names no object type',
        ),
        (
            '{"objects": [\n{"elementId": "a", "parentId": "b"}]}',
            ':2: parentId "b" names no object',
        ),
        (
            '{"objects": [{"elementId": "a", "parentId": "b"},'
            ' {"elementId": "b", "parentId": "a"}]}',
            "its own ancestor",
        ),
        (
            '{"objects": [{"elementId": "a", "relationships": {"Likes": "a"}}]}',
            '"Likes" is not a relationship type',
        ),
        (
            '{"objects": [{"elementId": "a", "typeElementId": "Analog", "value": "x"}]}',
            "value must be of type number",
        ),
        (
            '{"objectTypes": [{"elementId": "t"}], "objects": [{"elementId": "t"}]}',
            'elementId "t" belongs to a type',
        ),
        (
            '{"objectTypes": [\n{"elementId": "t", "schema": {"$ref": "u"}}]}',
            ':2: the type "t": its schema\'s $ref "u"',
        ),
        (
            '{"objectTypes": [{"elementId": "t", "schema": {"type": "float"}}]}',
            "its schema's type is not one of",
        ),
        ("<a>\n<b></a>", "is not a format that daisd reads"),
        (registry(entry("a"))[:-5], "the XML is not well-formed"),
        (registry(entry("a") + entry("a")), ':3: the entry "a" of EMS is already on line 2'),
        (registry(entry("a", more="<CIRID>1</CIRID>")), ':2: CIRID "1" is not a UUID'),
        (registry(entry("a", more="<Colour>red</Colour>")), ":2: Colour has no place in Entry"),
        (registry(entry("")), ":2: Entry has no IDInSource"),
    ],
    ids=lambda value: value[-30:],
)
def test_errors_name_the_place(site, text, message):
    assert message in site.daisd("import", site.file("bad", text), status=1).stderr
