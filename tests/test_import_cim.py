"""CIM RDF/XML."""

import urllib.parse
import xml.etree.ElementTree as tree

import pytest

from harness import DATA, shared

CIM = "{http://iec.ch/TC57/CIM100#}"
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
BREAKER = "/plant/Substation/S%C3%B8r/Q1"


def document(body):
    return f'<rdf:RDF xmlns:rdf="{RDF[1:-1]}" xmlns:cim="{CIM[1:-1]}">\n{body}\n</rdf:RDF>'


def telemark():
    return sorted(shared("samples/cim-telemark").glob("*.xml"))


def resources():
    roots = [tree.parse(path).getroot() for path in telemark()]
    return [element for root in roots for element in root if element.tag.startswith(CIM)]


def test_attributes_are_typed_items(site):
    server = site.serve(DATA / "grid.xml")
    items = {
        item["pathname"]: (item["type"], item["value"]) for item in server.json("find", "--items")
    }
    assert items[f"{BREAKER}/normalOpen"] == ("boolean", False)
    assert items[f"{BREAKER}/ratedCurrent"] == ("double", 630)
    assert items[f"{BREAKER}/1/name"] == ("string", "1")
    assert items[f"{BREAKER}/1/sequenceNumber"] == ("int", 1)
    assert items[f"{BREAKER}/1/I/engineeringUnit"] == ("string", "kA")
    assert items[f"{BREAKER}/1/I/value"] == ("double", None)
    assert items["/plant/Asset/x1/serialNumber"] == ("string", "12345")
    assert items["/plant/Asset/x1/lifecycleDate.installationDate"][1].startswith("2020-05-01T00")
    assert items[f"{BREAKER}/Assets"] == ("resource", server.json("find", "x1")[0]["id"])
    assert items[f"{BREAKER}/Assets~2"][0] == "resource"
    assert (
        'grid.xml:12: 1 dangling reference is kept; the first is PowerSystemResource.Assets "x2"'
        in server.log
    )


@pytest.mark.parametrize("together", [True, False])
def test_a_later_file_adds_to_a_resource(site, together):
    state = site.file(
        "ssh.xml",
        document(
            '<cim:Switch rdf:about="#_b1"><cim:Switch.open>true</cim:Switch.open>'
            "<cim:Switch.ratedCurrent>400</cim:Switch.ratedCurrent></cim:Switch>"
        ),
    )
    if not together:
        site.daisd("import", DATA / "grid.xml")
    server = site.serve(*[DATA / "grid.xml"] * together, state)
    values = server.values(BREAKER)
    assert [values[f"{BREAKER}/{name}"] for name in ("open", "ratedCurrent", "name")] == [
        True,
        400,
        "Q1",
    ]
    assert server.json("find", "--type", "Breaker")[0]["pathname"] == BREAKER


def test_importing_again_keeps_live_values(site):
    server = site.serve(DATA / "grid.xml")
    server.dais("write", f"{BREAKER}/1/I/value", "12")
    before = server.values()
    server.stop()
    assert site.serve(DATA / "grid.xml").values() == before


@pytest.mark.parametrize(
    "body, words",
    [
        ("<cim:Bay/>", ":2: <Bay> has neither rdf:ID nor rdf:about"),
        ('<cim:Bay rdf:ID="_a"/>\n<cim:Bay rdf:ID="_a"/>', ':3: rdf:ID "_a" is already on line 2'),
        ('<cim:Bay rdf:ID="_a">', "bad.xml:3:"),
        ('<cim:DifferenceModel rdf:about="urn:uuid:1"/>', "difference model is not supported"),
        (
            '<cim:AnalogValue rdf:ID="_a">'
            "<cim:AnalogValue.value>x</cim:AnalogValue.value></cim:AnalogValue>",
            ':2: AnalogValue.value "x" is not a number',
        ),
        ('<cim:Bay rdf:ID="_a"><cim:Bay.Substation rdf:resource="#_a"/></cim:Bay>', "bad.xml:2:"),
    ],
)
def test_a_bad_file_is_refused(site, body, words):
    assert words in site.daisd("import", site.file("bad.xml", document(body)), status=1).stderr
    assert not site.db.exists()


def test_telemark_is_browsed_from_a_substation_to_a_measurement(site):
    server = site.serve(*reversed(telemark()))
    assert server.log.count("dangling") == 1
    assert len(server.json("find", "--where", "mRID")) == len(
        {element.get(RDF + "ID") for element in resources()}
    )
    path = server.json("find", "--where", "Substation.name = 'ENGENE'")[0]["pathname"]
    for kind in ["VoltageLevel", "Bay", "*", "Terminal", "Analog"]:
        where = f"../{kind}/@id = @id and (.//Analog or Analog.maxValue)"
        below = [
            node["pathname"] for node in server.json("find", "--under", path, "--where", where)
        ]
        path = next(found for found in below if found.rsplit("/", 1)[0] == path)
    assert urllib.parse.unquote(path).endswith("ENGENE CT1 AN1")


def test_telemark_is_filtered_as_its_files_are(site):
    expected = [
        element.findtext(CIM + "IdentifiedObject.description")
        for element in resources()
        if float(element.findtext(CIM + "Analog.maxValue", "0")) >= 450
    ]
    found = site.serve(*telemark()).json("find", "xpath:Analog.maxValue >= 450")
    assert expected and sorted(node["description"] for node in found) == sorted(expected)


def test_telemark_trips_on_a_limit_reached_by_reference(site):
    logic = "Analog.value > id(Analog.PowerSystemResource)/../../..//CurrentLimit/normalValue"
    space = {
        "name": "Overload",
        "sources": "Analog.measurementType = 'PhaseCurrent'",
        "conditions": [{"name": "Over", "logic": logic}],
    }
    server = site.serve(*telemark(), site.file("space.json", {"conditionSpaces": [space]}))
    meter = server.json("find", "*/ENGENE CT1 AN1")[0]["pathname"]
    substation = server.json("find", "--where", "Substation.name = 'ENGENE'")[0]["pathname"]
    limits = server.json(
        "find", "*/normalValue", "--items", "--type", "CurrentLimit", "--under", substation
    )
    limit = min(item["value"] for item in limits)

    def states_at(current):
        server.dais("write", f"{meter}/value", current)
        return [(row["source"], row["state"]) for row in server.json("alarms")]

    assert states_at(limit) == []
    assert states_at(limit + 1) == [(meter, "active, unacknowledged")]
    server.dais("ack", meter)
    assert states_at(limit + 2) == [(meter, "active, acknowledged")]
    assert states_at(limit - 1) == []


def test_blanks_around_an_identifier_do_not_count(site):
    body = """
    <cim:Bay rdf:ID="_b "><cim:IdentifiedObject.mRID>_</cim:IdentifiedObject.mRID></cim:Bay>
    <cim:Breaker rdf:ID="_q"><cim:Equipment.EquipmentContainer rdf:resource=" #_b"/></cim:Breaker>
    """
    server = site.serve(site.file("grid.xml", document(body)))
    nodes = server.json("find", "--under", "/plant/Bay")
    assert [node["pathname"] for node in nodes] == ["/plant/Bay/b", "/plant/Bay/b/q"]


def test_a_container_may_be_named_by_its_mrid_before_it_comes(site):
    body = """
    <cim:Breaker rdf:ID="_q"><cim:Equipment.EquipmentContainer rdf:resource="#_b"/></cim:Breaker>
    <cim:Bay rdf:ID="_1"><cim:IdentifiedObject.mRID>b</cim:IdentifiedObject.mRID></cim:Bay>
    """
    server = site.serve(site.file("grid.xml", document(body)))
    assert [node["pathname"] for node in server.json("find", "q")] == ["/plant/Bay/b/q"]
