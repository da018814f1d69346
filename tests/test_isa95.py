"""ISA-95 transactions, through HTTP."""

import json
import re
import subprocess
import urllib.request

import pytest
from lxml import etree

from b2mml import FAMILIES, NAMESPACES, NOUNS, Client, local, message, prop, schemas, tag, texts
from harness import BUILDS, ROOT, Site, run, shared, wait_until

ONLY_V0700 = {
    "TestSpecification",
    "ResourceNetworkConnectionType",
    "WorkflowSpecificationNodeType",
    "WorkflowSpecificationConnectionType",
}
ADDS, CHANGES = ["PROCESS", "SYNC ADD"], ["CHANGE", "SYNC CHANGE"]
REMOVES = ["CANCEL", "SYNC DELETE"]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    site = Site(BUILDS["asan"], tmp_path_factory.mktemp("isa95"))
    yield site.serve()
    site.close()


@pytest.fixture
def client(running):
    return Client(running)


def clear(client, noun, **options):
    client.send("CANCEL", noun, tag(noun, ID="*"), **options)


@pytest.mark.parametrize("noun", NOUNS)
def test_each_verb_with_each_form_of_id(client, noun):
    family = NOUNS[noun]
    version = "V0700" if noun in ONLY_V0700 else "V0600"
    key = "Name" if noun.endswith("TestSpec") else "ID"
    start = {"A1": "old kept", "A2": "old kept", "B1": "old kept"}

    def send(verb, *bodies, **options):
        return client.send(verb, noun, *bodies, version=version, **options)

    def one(name, **leaves):
        return tag(noun, **{key: name}, **leaves)

    def state(name="*"):
        return {
            texts(hit, key)[0]: " ".join(texts(hit, "Description") + texts(hit, "Note"))
            for hit in send("GET", one(name)).nouns
        }

    def reset():
        send("CANCEL", one("*"))
        send("PROCESS", *[one(name, Description="old", Note="kept") for name in start])

    replaced = "new" if family == "R" or noun == "WorkCapability" else "new kept"
    by_wildcard = family in "DT" and noun != "WorkAlert"
    cases = [
        (ADDS, "C1", {**start, "C1": "new"}),
        (ADDS, r"C\*", {**start, "C*": "new"}),
        (ADDS, "A*", None),
        (CHANGES, "A1", {**start, "A1": replaced}),
        (CHANGES, "C1", None),
        (CHANGES, "A%", {**start, "A1": "new kept", "A2": "new kept"} if by_wildcard else None),
        (CHANGES + REMOVES, None, None),
        (REMOVES, "C1", None),
        (["SYNC"], "A1", {**start, "A1": replaced}),
        (["SYNC"], "C1", {**start, "C1": "new"}),
    ]
    reset()
    for verbs, name, after in cases:
        for verb in verbs:
            send(verb, one(name, Description="new"), expect="Accepted" if after else "Rejected")
            assert state() == (after or start), (verb, name)
            if after:
                reset()
    for verb in REMOVES:
        for name, left in [("Z*", ["A1", "A2", "B1"]), ("A1", ["A2", "B1"]), ("A?", ["B1"])]:
            send(verb, one(name))
            assert list(state()) == left
        reset()

    assert [list(state(name)) for name in ("A1", "A*", "Z")] == [["A1"], ["A1", "A2"], []]
    everything = send("GET", one(None), expect="Accepted" if family in "PT" else "Rejected")
    assert len(everything.nouns) == (3 if family in "PT" else 0)
    assert texts(send("PROCESS", one("A1", Note="new"), expect="Modified").nouns[0], "Note") == [
        "kept"
    ]
    added = send("PROCESS", one(None, Note="n"), expect="Accepted" if family == "T" else "Rejected")
    assert state() == ({**start, texts(added.nouns[0], key)[0]: "n"} if family == "T" else start)
    send("CANCEL", one("*"))


@pytest.mark.parametrize("noun", FAMILIES["P"].split())
def test_each_verb_with_each_form_of_property(client, noun):
    name = "MaterialSublotProperty" if noun == "MaterialSubLot" else noun + "Property"
    start = "A1:p=1,q=2 A2:p=3,q=2"

    def show(hits):
        def pairs(hit):
            for each in hit.findall("{*}" + name):
                yield "=".join(texts(each, "ID") + texts(each, "Value/ValueString"))

        return " ".join(f"{texts(hit, 'ID')[0]}:{','.join(pairs(hit))}" for hit in hits)

    def reset():
        clear(client, noun)
        first = tag(noun, prop(name, "p", "1"), prop(name, "q", "2"), ID="A1")
        second = tag(noun, prop(name, "p", "3"), prop(name, "q", "2"), ID="A2")
        client.send("PROCESS", noun, first, second)

    reset()
    for key, asked, value, shown in [
        ("A1", "p", None, "A1:p=1"),
        ("A1", "p", "3", ""),
        ("A*", "p", "3", "A2:p=3"),
        ("A*", "?", None, start),
        (None, "q", None, "A1:q=2 A2:q=2"),
    ]:
        assert show(client.get(noun, key, prop(name, asked, value))) == shown
    for verbs, key, asked, value, after in [
        (ADDS, "A1", "r", None, "A1:p=1,q=2,r A2:p=3,q=2"),
        (ADDS, "A1", "r", "5", "A1:p=1,q=2,r=5 A2:p=3,q=2"),
        (ADDS + CHANGES, "A1", "*", "5", None),
        (ADDS + CHANGES, "A*", "p", "5", None),
        (CHANGES, "A1", "p", None, None),
        (CHANGES, "A1", "p", "5", "A1:p=5,q=2 A2:p=3,q=2"),
        (REMOVES, "A1", "p", None, "A1:q=2 A2:p=3,q=2"),
        (REMOVES, "A1", "p", "3", start),
        (REMOVES, "A1", "z", None, None),
        (REMOVES, "A1", None, None, None),
        (REMOVES, "A*", "p", "3", "A1:p=1,q=2 A2:q=2"),
        (REMOVES, "A*", "*", None, "A1: A2:"),
    ]:
        for verb in verbs:
            body = tag(noun, prop(name, asked, value), ID=key)
            client.send(verb, noun, body, expect="Accepted" if after else "Rejected")
            assert show(client.get(noun)) == (after or start), (verb, key, asked, value)
            if after:
                reset()
    clear(client, noun)


def test_wildcards(client):
    names = ["P1", "P10", "P100", "P1é", "P1*", "a\\b", "p1"]
    escaped = [re.sub(r"([*\\])", r"\\\1", name) for name in names]
    client.send("PROCESS", "Person", *[tag("Person", ID=name) for name in escaped])
    for pattern, hits in [
        ("P1*", "P1 P1* P10 P100 P1é"),
        ("P1%", "P1* P10 P100 P1é"),
        ("P1?", "P1 P1* P10 P1é"),
        (r"P1\*", "P1*"),
        (r"*\\*", "a\\b"),
        ("*0" * 500, ""),
        ("P10" + "?" * 2045, "P10 P100"),
    ]:
        assert client.ids("Person", pattern) == hits.split()
    refusal = client.send("GET", "Person", tag("Person", ID="P\\"), expect="Rejected")
    assert "ends in a backslash" in refusal.text
    refusal = client.send("GET", "Person", tag("Person", ID="?" * 2049), expect="Rejected")
    assert "longer than 2048 bytes" in refusal.text
    clear(client, "Person")


def test_the_id_of_an_unknown_element_may_end_in_a_backslash(client):
    client.send("PROCESS", "Person", tag("Person", prop("OwnProperty", "a", "1"), ID="x"))
    assert client.ids("Person", "x", prop("OwnProperty", "*\\", "1")) == []
    assert client.ids("Person", "x", prop("OwnProperty", "*", "1")) == ["x"]
    clear(client, "Person")


@pytest.mark.parametrize(
    "noun, element, target",
    [
        ("MaterialClass", "AssemblyClassID", "MaterialClass"),
        ("MaterialDefinition", "AssemblylDefinitionID", "MaterialDefinition"),
        ("Equipment", "EquipmentCapabilityTestSpecificationID", "EquipmentCapabilityTestSpec"),
    ],
)
def test_a_link_with_one_written_end_goes_with_its_target(client, running, noun, element, target):
    client.send("PROCESS", noun, tag(noun, tag(element, "T"), tag(element, "U"), ID="Owner"))
    client.send("PROCESS", target, tag(target, ID="T"))
    item = element.replace("Assemblyl", "Assembly")
    assert (
        running.read(f"/isa95/{noun}/Owner/{item}")["value"]
        == running.json("find", f"/isa95/{target}/T*")[0]["id"]
    )
    client.send("CANCEL", target, tag(target, ID="T"))
    assert texts(client.get(noun, "Owner")[0], element) == ["U"]
    clear(client, noun)


def test_links_are_seen_from_both_ends(client, running):
    def linked(noun, key, element):
        return texts(client.get(noun, key)[0], element)

    mapping = tag("EquipmentAssetMapping", PhysicalAssetID="S9", StartTime="2024-01-01T00:00:00")
    client.send("PROCESS", "EquipmentClass", tag("EquipmentClass", ID="Pump", EquipmentID="P2"))
    first = tag("Equipment", mapping, ID="P1", EquipmentClassID="Pump")
    client.send("PROCESS", "Equipment", first, tag("Equipment", ID="P2"))
    client.send("PROCESS", "PhysicalAsset", tag("PhysicalAsset", ID="S9"))
    assert linked("EquipmentClass", "Pump", "EquipmentID") == ["P1", "P2"]
    assert linked("Equipment", "P2", "EquipmentClassID") == ["Pump"]
    assert linked("PhysicalAsset", "S9", "EquipmentAssetMapping/EquipmentID") == ["P1"]
    assert linked("Equipment", "P1", "EquipmentAssetMapping/StartTime") == ["2024-01-01T00:00:00Z"]
    target = running.json("find", "/isa95/EquipmentClass/Pump")[0]["id"]
    assert running.read("/isa95/Equipment/P2/EquipmentClassID")["value"] == target

    client.send("CHANGE", "Equipment", tag("Equipment", ID="P2", EquipmentClassID="Fan"))
    assert client.ids("Equipment", "*", tag("EquipmentClassID", "Pump")) == ["P1"]
    client.send("CANCEL", "Equipment", tag("Equipment", ID="P2", EquipmentClassID="Fan"))
    assert linked("Equipment", "P2", "EquipmentClassID") == []
    clear(client, "Equipment")
    assert linked("EquipmentClass", "Pump", "EquipmentID") == []
    assert linked("PhysicalAsset", "S9", "EquipmentAssetMapping") == []

    for lot in "L1", "L2":
        client.send(
            "SYNC", "MaterialLot", tag("MaterialLot", tag("MaterialSubLot", ID="S"), ID=lot)
        )
    assert linked("MaterialSubLot", "S", "MaterialLotID") == ["L2"]
    assert linked("MaterialLot", "L1", "MaterialSubLot/ID") == []
    client.send("CANCEL", "MaterialLot", tag("MaterialLot", tag("MaterialSubLot", ID="S"), ID="L2"))
    assert (client.ids("MaterialLot"), client.ids("MaterialSubLot")) == (["L1", "L2"], [])
    for noun in "MaterialLot", "EquipmentClass", "PhysicalAsset":
        clear(client, noun)


def test_tested_properties_are_seen_from_both_ends(client):
    noun = "QualificationTestSpecification"

    def both_ends():
        on_person = texts(client.get("Person", "Ann")[0], f"PersonProperty/{noun}ID")
        return on_person, texts(client.get(noun, "T")[0], "TestedPersonProperty/PropertyID")

    def tested(name):
        return tag(noun, tag("TestedPersonProperty", PersonID="Ann", PropertyID=name), ID="T")

    skills = prop("PersonProperty", "Weld", "1", tag(f"{noun}ID", "T")), prop(
        "PersonProperty", "Cut"
    )
    client.send("PROCESS", "Person", tag("Person", *skills, ID="Ann"))
    client.send("PROCESS", noun, tested("Cut"))
    assert both_ends() == (["T", "T"], ["Weld", "Cut"])
    client.send("CANCEL", "Person", tag("Person", prop("PersonProperty", "Weld"), ID="Ann"))
    assert both_ends() == (["T"], ["Cut"])
    client.send("CANCEL", noun, tested("Cut"))
    assert both_ends() == ([], [])
    clear(client, noun)
    clear(client, "Person")


def hours(start=None, end=None):
    times = {"StartTime": start, "EndTime": end}
    return "".join(tag(name, f"2024-05-01T{at:02}:00:00Z") for name, at in times.items() if at)


def test_selectors(client):
    noun = "OperationsSchedule"
    scope = tag("HierarchyScope", tag("HierarchyScope", EquipmentID="Line1"), EquipmentID="Site")
    mixing = tag("SegmentRequirement", ID="s", ProcessSegmentID="Mix")
    early = tag(noun, hours(1, 3), scope, tag("OperationsRequest", mixing, ID="r"), ID="early")
    client.send("PROCESS", noun, early, tag(noun, hours(5), ID="open"))
    for asked, hits in [
        (hours(3, 4), ["early"]),
        (hours(4, 4), []),
        (hours(2, 5), ["early", "open"]),
        (tag("HierarchyScope", EquipmentID="Line1"), ["early"]),
        (tag("OperationsRequest", tag("SegmentRequirement", ProcessSegmentID="Mix")), ["early"]),
        (tag("OperationsRequest", tag("SegmentRequirement", ProcessSegmentID="Cut")), []),
    ]:
        assert client.ids(noun, None, asked) == hits
    refusal = client.send("GET", noun, tag(noun, StartTime="noon"), expect="Rejected")
    assert "is not a time" in refusal.text
    client.send("CHANGE", noun, tag(noun, hours(9), Description="late"))
    (late,) = client.get(noun, "*", tag("Description", "late"))
    assert texts(late, "StartTime") == ["2024-05-01T05:00:00Z"]
    client.send("CANCEL", noun, tag(noun, tag("OperationsRequest", mixing, ID="r"), ID="early"))
    (request,) = client.get(noun, "early")[0].findall("{*}OperationsRequest")
    assert [local(child) for child in request] == ["ID"]
    client.send("CANCEL", noun, tag(noun, hours(None, 2)))
    assert client.ids(noun) == ["open"]
    clear(client, noun)

    client.send("PROCESS", "JobList", tag("JobList", hours(2, 4), ID="J"))
    assert [client.ids("JobList", "*", hours(*span)) for span in [(2, 4), (3, 5)]] == [["J"], []]
    clear(client, "JobList")

    client.send("PROCESS", "WorkAlert", tag("WorkAlert", ID="W", TimeStamp="2024-05-01T03:00:00Z"))
    for bound, hits in ("StartTime", []), ("EndTime", ["W"]):
        head = tag("Get", Expression=f"{bound}=2024-05-01T04:00:00Z")
        assert client.ids("WorkAlert", None, head=head) == hits
    clear(client, "WorkAlert")

    noun = "OperationsCapability"
    units = [tag("EquipmentCapability", EquipmentID=name) for name in ("M1", "M2", "X1")]
    client.send("PROCESS", noun, tag(noun, *units, ID="C"))
    (hit,) = client.get(noun, None, tag("EquipmentCapability", EquipmentID="M*"))
    assert texts(hit, "EquipmentCapability/EquipmentID") == ["M1", "M2"]
    clear(client, noun)


@pytest.mark.parametrize(
    "option, confirm, key, status, roots",
    [
        ("Never", None, "ok", 204, []),
        ("Never", None, "*", 400, []),
        ("OnError", "OnError", "ok", 204, []),
        ("OnError", "Never", "*", 200, ["AcknowledgePerson"]),
        ("Never", "Always", "ok", 200, ["ConfirmBOD"]),
        ("Always", "OnError", "*", 200, ["AcknowledgePerson", "ConfirmBOD"]),
    ],
)
def test_replies_that_are_due(client, option, confirm, key, status, roots):
    head = f'<Process acknowledgeCode="{option}"/>'
    people = tag("Person", ID="first"), tag("Person", ID=key)
    answer = client.post(message("PROCESS", "Person", *people, head=head, confirm=confirm))
    assert (answer.status, [local(root) for root in answer.roots]) == (status, roots)
    assert ("is a wildcard" in answer.text) == (key == "*")
    for root in answer.roots:
        assert root.findtext(".//{*}OriginalApplicationArea/{*}Sender/{*}LogicalID") == "ERP"
    assert client.ids("Person") == (["first", "ok"] if key == "ok" else [])
    clear(client, "Person")


@pytest.mark.parametrize(
    "body, reason",
    [
        ("<a>", "not well-formed"),
        ("<GetPerson/>", "is not that of B2MML"),
        (f'<Person xmlns="{NAMESPACES["V05"]}"><ID>x</ID></Person>', "is not a transaction"),
        (message("SYNC", "WorkAlert", version="V05"), "is not a noun"),
        (message("SYNC", "Person"), "has no Person"),
        (message("SYNC", "Person", tag("Equipment", ID="x")), "has no place"),
        (message("SYNC ADD", "Person", tag("Person", ID="x")).replace("Add", "Mend"), "actionCode"),
        (message("CANCEL", "TransactionProfile", tag("TransactionProfile")), "only Get"),
        ('<!DOCTYPE a [<!ENTITY e "x">]><a/>', "declares an entity"),
    ],
)
def test_bad_messages(client, body, reason):
    answer = client.post(body)
    assert answer.status == 400 and reason in answer.text


def test_unknown_and_foreign_elements_come_back(client):
    foreign = '<x:Note xmlns:x="urn:x" a="1">é <x:b>&lt;c&gt;</x:b> d</x:Note>'
    described = '<Description languageID="fr">a &amp; b</Description>'
    body = tag("Person", foreign, tag("Shoe", Size="44"), described, tag("ID", " x "))
    client.send("PROCESS", "Person", body)
    for version in NAMESPACES:
        (person,) = client.get("Person", "x", version=version)
        assert [local(child) for child in person] == ["ID", "Description", "Note", "Shoe"]
        assert (person[1].text, person[1].get("languageID")) == ("a & b", "fr")
        assert (person[2].tag, "".join(person[2].itertext())) == ("{urn:x}Note", "é <c> d")
        assert texts(person, "Shoe/Size") == ["44"]
    clear(client, "Person")


def test_a_message_is_durable_and_applied_once(site):
    server = site.serve()
    noun = "ProductionSchedule"
    first = Client(server).send("PROCESS", noun, tag(noun, Description="d"), bodid="m1")
    server.kill()
    client = Client(site.serve())
    again = client.send("PROCESS", noun, tag(noun, Description="d"), bodid="m1")
    assert client.ids(noun) == texts(first.nouns[0], "ID") == texts(again.nouns[0], "ID")
    clear(client, noun)
    client.send("PROCESS", noun, tag(noun, Description="d"), bodid="m1")
    assert client.ids(noun) == []
    client.send("PROCESS", noun, tag(noun, Description="d"), bodid="m1", sender="MES")
    assert len(client.ids(noun)) == 1


@pytest.mark.parametrize("way", ["post", "import"])
def test_real_messages(site, way):
    files = sorted(shared("samples/b2mml-courbon").glob("*.xml"))
    assert len(files) == 5
    for _ in range(2 * (way == "import")):
        site.daisd("import", *files)
    server = site.serve()
    client = Client(server)
    for path in files if way == "post" else []:
        assert client.post(path.read_bytes()).status == 204
    (lot,) = client.get("MaterialLot", version="V0401")
    assert texts(lot, "MaterialLotProperty/Value/ValueString") == ["2013-12-08T00:00:00.0Z"]
    assert texts(lot, "MaterialSubLot/ID") == ["CRBN0001_LOT01_01"]
    assert server.read("/isa95/MaterialSubLot/CRBN0001_LOT01_01/Quantity")["value"] == 24.91
    assert (
        server.read("/isa95/MaterialLot/CRBN0001_LOT01/ExpiryDate")["value"]
        == "2013-12-08T00:00:00Z"
    )
    for noun in "ProductionSchedule", "ProductionPerformance", "MaterialDefinition":
        shown = client.send("GET", noun, tag(noun, ID="*"), version="V0401")
        assert len(shown.nouns) == 1 and schemas("V0401").errors(shown.roots[0]) == []


def test_an_import_is_whole_or_nothing(site):
    bare = site.file("bare.xml", f'<Person xmlns="{NAMESPACES["V05"]}"><ID>a*</ID></Person>')
    bad = site.file("bad.xml", "\n" + message("CHANGE", "Person", tag("Person", ID="b")))
    assert 'bad.xml:2: there is no Person "b"' in site.daisd("import", bare, bad, status=1).stderr
    server = site.serve()
    assert Client(server).ids("Person") == []
    server.stop()
    assert Client(site.serve(bare)).ids("Person") == ["a*"]


def test_the_command_sends_and_gets(running, tmp_path):
    def dais(*arguments, **options):
        url = running.url.rstrip("/") + "/isa95"
        return run(BUILDS["asan"] / "dais", "b2mml", "--url", url, *arguments, **options)

    path = tmp_path / "message.xml"
    path.write_text(message("PROCESS", "Person", tag("Person", ID="a&b")))
    assert 'actionCode="Accepted"' in dais("send", path).stdout
    shown = etree.fromstring(dais("get", "Person", "a&*", "--release", "V0700").stdout.encode())
    assert shown.tag == f"{{{NAMESPACES['V0700']}}}ShowPerson"
    assert texts(shown, "DataArea/Person/ID") == ["a&b"]
    for verb, confirm in ("CHANGE", None), ("CHANGE", "Always"), ("CANCEL", None):
        path.write_text(message(verb, "Person", tag("Person", ID="c"), confirm=confirm))
        assert 'there is no Person "c"' in dais("send", path, status=1).stderr
    assert "is not a noun" in dais("get", "Animal", status=2).stderr
    clear(Client(running), "Person")


def test_objects_in_the_address_space(site):
    space = {
        "name": "Heat",
        "sources": "//Equipment[Temperature]",
        "conditions": [{"name": "Hot", "logic": "Temperature > 80", "severity": 700}],
    }
    entry = tag("Entry", IDInSource="/isa95/Equipment/Oven%201", SourceID="daisd")
    registry = tag("Registry", tag("Category", entry, ID="C", CategorySourceID="S"), ID="R")
    namespace = etree.parse(ROOT / "tests/data/registry.xml").getroot().nsmap[None]
    server = site.serve(
        site.file("spaces.json", {"conditionSpaces": [space]}),
        site.file("cir.xml", registry.replace("<Registry", f'<Registry xmlns="{namespace}"')),
    )
    client = Client(server)

    def oven(*parts):
        return tag("Equipment", *parts, ID="Oven 1")

    def heat(degrees):
        return prop("EquipmentProperty", "Temperature", degrees, kind="double")

    door = tag("Equipment", prop("EquipmentProperty", "Open", "true", kind="boolean"), ID="Door")
    fan = prop("EquipmentProperty", "Fan", None, prop("EquipmentProperty", "Rpm", "9", kind="int"))
    client.send("PROCESS", "Equipment", oven(heat("20.5"), door, fan))
    top = "/isa95/Equipment/Oven%201"
    assert server.values("/isa95") == {
        f"{top}/ID": "Oven 1",
        f"{top}/Temperature": 20.5,
        f"{top}/Fan.Rpm": 9,
        f"{top}/Door/ID": "Door",
        f"{top}/Door/Open": True,
    }
    (bound,) = [value for path, value in server.values("/cir").items() if path.endswith("/Object")]
    assert bound == server.json("find", top)[0]["id"]

    command = [site.build / "dais", "--server", server.address, "--json", "watch", "--count", "2"]
    with subprocess.Popen([*command, f"{top}/Temperature"], stdout=subprocess.PIPE) as watch:
        try:
            assert json.loads(watch.stdout.readline())["value"] == 20.5
            assert server.json("alarms") == []
            client.send("CHANGE", "Equipment", oven(heat("95")))
            assert json.loads(watch.stdout.readline())["value"] == 95
        finally:
            watch.terminate()
    assert "Hot" in str(wait_until(lambda: server.json("alarms")))
    with urllib.request.urlopen(server.url.rstrip("/") + "/v1/objects") as listing:
        assert f'"{top}/Door"' in listing.read().decode()
    client.send("CANCEL", "Equipment", oven(tag("Equipment", ID="Door")))
    assert [node["pathname"] for node in server.json("find", "--under", top)] == []


def test_a_reader_may_only_get(site):
    tokens = site.folder / "tokens"
    added = run(site.build / "daisd", "token", "--tokens", tokens, "add", "viewer", "read")
    client = Client(site.serve("--tokens", tokens), Authorization=f"Bearer {added.stdout.strip()}")
    assert client.post(message("SYNC", "Person", tag("Person", ID="x"))).status == 403
    assert client.ids("Person") == []
