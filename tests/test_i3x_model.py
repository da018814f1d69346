"""Discovery through i3X."""

import collections
import pathlib
import re

import pytest

from harness import DATA, PLANT, shared
from web import status_of, Web

ENTRY = "/cir/Main/Site/Asset/EMS/LT-1"


@pytest.mark.parametrize("base", ["/v1", "/draft/v1"])
def test_info_is_both_bare_and_wrapped(server, base):
    info = Web(server, base).call("GET", "/info")
    assert info["result"].items() <= info.items()
    assert info["specVersion"] == "1.0"
    assert info["capabilities"] == {
        "query": {"history": True},
        "update": {"current": True, "history": True},
        "subscribe": {"stream": True},
    }


@pytest.mark.parametrize("real_grid", [False, True])
def test_the_model_holds_together(site, real_grid):
    grid = sorted(shared("samples/cim-telemark").glob("*.xml")) if real_grid else []
    web = Web(site.serve(*PLANT, *grid, site.file("clash.csv", "tag\nText\nFolder\n")))
    uris = [namespace["uri"] for namespace in web.get("/namespaces")]
    listed = [web.get(path) for path in ("/objecttypes", "/relationshiptypes")]
    listed.append(web.get("/objects", includeMetadata="true"))
    ids = [element["elementId"] for part in listed for element in part]
    assert len(set(ids)) == len(ids) and len(set(uris)) == len(uris)
    types, links, objects = ({e["elementId"]: e for e in part} for part in listed)
    assert {e["namespaceUri"] for e in listed[0] + listed[1]} <= set(uris)
    assert all(links[link["reverseOf"]]["reverseOf"] == name for name, link in links.items())

    edges = set()
    for item in web.bulk("/objects/related", list(objects), includeMetadata=True):
        for edge in item["result"]:
            assert edge["object"] == objects[edge["object"]["elementId"]]
            edges.add((item["elementId"], edge["sourceRelationship"], edge["object"]["elementId"]))
    assert edges == {(b, links[link]["reverseOf"], a) for a, link, b in edges}
    by_object = collections.defaultdict(set)
    for a, link, b in edges:
        by_object[a].add((link, b))
    for name, element in objects.items():
        own = by_object[name]
        metadata, kind = element["metadata"], types[element["typeElementId"]]
        assert metadata["typeNamespaceUri"] == kind["namespaceUri"]
        assert metadata["sourceTypeId"] == kind["sourceTypeId"]
        assert metadata["relationships"].get("HasParent") == element["parentId"]
        assert element["isComposition"] == any(link == "HasComponent" for link, _ in own)
        assert own == {
            (link, b)
            for link, others in metadata["relationships"].items()
            for b in ([others] if isinstance(others, str) else others)
        }
    assert {("Tank 1", "FedBy", "p1"), ("s1", "ComponentOf", "p1")} <= edges
    assert (ENTRY, "urn:daisd:cir:Main:Site:Asset.Object", "Tank 1/Level") in edges
    in_plant = [not name.startswith("/") for name in objects]
    assert in_plant == sorted(in_plant, reverse=True)


def test_filters_are_exact_and_combine(server):
    web = Web(server)

    def ids(path, **query):
        return sorted(element["elementId"] for element in web.get(path, **query))

    assert ids("/objecttypes", namespaceUri="urn:test") == ["pump-type", "sensor-type"]
    assert ids("/relationshiptypes", namespaceUri="urn:test") == ["FedBy", "Feeds"]
    assert ids("/objecttypes", namespaceUri="urn:tes") == []
    assert ids("/objects", typeElementId="sensor-type") == ["s1"]
    assert ids("/objects", typeElementId="sensor-type", root="true") == []
    assert ids("/objects", typeElementId="pump-type", root="true") == ["p1", "p2"]
    related = web.one("/objects/related", "p1", relationshipType="Feeds")
    assert [edge["object"]["elementId"] for edge in related] == ["Tank 1"]
    assert "metadata" not in related[0]["object"]
    assert len(web.one("/objects/related", "p1", relationshipType=None)) == 3


def test_an_unknown_id_fails_alone(server):
    for path, known in [
        ("/objecttypes/query", "pump-type"),
        ("/relationshiptypes/query", "HasParent"),
        ("/objects/list", "Kühler/温度"),
        ("/objects/related", "p1"),
        ("/objects/value", ENTRY),
    ]:
        results = Web(server).bulk(path, [known, 'no "such"\n', known, "/plant", "/", ""])
        assert [status_of(item) for item in results] == [200, 404, 200, 404, 404, 404]


def test_a_tag_shows_its_other_items_as_metadata(server):
    tag = Web(server).one("/objects/list", "Tank 1/Level", includeMetadata=True)
    assert (tag["displayName"], tag["typeElementId"]) == ("Level", "Analog")
    assert tag["metadata"]["description"] == "Level of tank 1"
    expected = {"engineeringUnit": "m", "maxValue": 10, "daisd:pathname": "/plant/Tank%201/Level"}
    assert expected.items() <= tag["metadata"]["system"].items()


def test_a_cir_entry_has_a_value_that_its_type_declares(server):
    web = Web(server)
    value = web.read(ENTRY)["value"]
    expected = {"Name": "Füllstand", "Span": 10.5, "Object": "Tank 1/Level"}
    assert expected.items() <= value.items()
    kind = web.one("/objecttypes/query", web.one("/objects/list", ENTRY)["typeElementId"])
    assert value.keys() <= kind["schema"]["properties"].keys()
    assert kind["schema"]["properties"]["Span"] == {"type": ["number", "null"]}
    assert status_of(web.put((ENTRY, {"value": {**value, "Span": 1}}))[0]) == 403


def test_cim_references_are_relationships(site):
    end = "</rdf:RDF>"
    grid = (DATA / "grid.xml").read_text().replace(end, '<cim:Asset rdf:ID="_x2"/>' + end)
    web, cim = Web(site.serve(site.file("grid.xml", grid))), "http://iec.ch/TC57/CIM100#"
    links = web.one("/objects/list", "b1", includeMetadata=True)["metadata"]["relationships"]
    assert links[cim + "Breaker.Assets"] == ["x1", "x2"]
    assert links[cim + "Terminal.ConductingEquipment.reverse"] == ["t1", "t2"]


def test_inheritance_is_served_expanded(site):
    base = {"type": "object", "properties": {"a": {"type": "number"}}}
    types = [
        {"elementId": "base", "schema": base},
        {"elementId": "sub", "version": "1.2.0", "schema": {"allOf": [{"$ref": "base"}]}},
    ]
    web = Web(site.serve(site.file("m.json", {"objectTypes": types})))
    sub = web.one("/objecttypes/query", "sub")
    assert (sub["schema"], sub["version"]) == ({"allOf": [base]}, "1.2.0")
    assert sub["related"] == {"relationshipType": "InheritsFrom", "types": ["base"]}


def test_a_large_listing_is_not_held_in_memory(plain_site):
    count = 200_000
    tags = plain_site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(count)))
    plain_site.daisd("import", tags)
    server = plain_site.serve()

    def peak():
        status = pathlib.Path(f"/proc/{server.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024

    before = peak()
    with Web(server).open("GET", "/objects?includeMetadata=true&typeElementId=Analog") as response:
        body = response.read()
    assert body.count(b'"elementId"') == count and body.endswith(b"]}")
    assert peak() - before < len(body) / 10
