"""CIR in plain XML: wildcards, BODs, bad input, roles, and a model-based test."""

import copy
import random

import pytest
from lxml import etree

from cir import (
    CANDIDATE,
    FINAL,
    SOAP11,
    SOAP12,
    call,
    cirid,
    create,
    entry,
    envelope,
    key,
    post,
    rows,
    tree,
    xml,
)
from harness import shared

OAGIS = "http://www.openapplications.org/oagis/9"


def test_wildcards(site):
    server = site.serve()
    create(
        server,
        *[entry("E", name) for name in ["P", "P1", "P10", "P100", "P11", "A*", "[a]", "A\\", "Pø"]],
    )
    for space, pattern, names in [
        (CANDIDATE, "P1*", "P1 P10 P100 P11"),
        (CANDIDATE, "P1%", "P10 P100 P11"),
        (CANDIDATE, "P?", "P P1 Pø"),
        (CANDIDATE, "P.", ""),
        (CANDIDATE, "A\\*", "A*"),
        (FINAL, "P1*", "P P1 P11"),
        (FINAL, "P10+", "P10 P100"),
        (FINAL, "P10?", "P1 P10"),
        (FINAL, "P.", "P1 Pø"),
        (FINAL, ".*0.*", "P10 P100"),
        (FINAL, "[a]", "[a]"),
        (FINAL, "A\\\\", "A\\"),
        (FINAL, "p1", ""),
        (FINAL, "P%", ""),
        (FINAL, ".*" * 400 + "x", ""),
    ]:
        found = rows(
            call(server, "GetRegistry", xml(Filter=xml(EntryFilter=xml(IDInSource=pattern))), space)
        )
        assert " ".join(row.split("/")[3] for row in found) == names, pattern


def test_filters_of_one_type_are_ored(site):
    server = site.serve()
    create(server, entry("A", "1"), entry("B", "1"), entry("C", "1", 0xAB))
    create(server, entry("A", "2"), registry="Q")
    filters = [
        xml(EntryFilter=xml(SourceID="A")),
        xml(EntryFilter=xml(CIRID=".*AB")),
        xml(RegistryFilter=xml(ID="R")),
    ]
    assert rows(call(server, "GetRegistry", "".join(xml(Filter=f) for f in filters))) == [
        "R/C/A/1",
        "R/C/C/1",
    ]


def test_the_prose_of_rc_is_accepted(site):
    server = site.serve()
    create(server, entry("A", "1", 1), entry("B", "2", 1))
    pair = xml(EntrySourceIdentifier=xml(IDInSource="1", SourceID="A"))
    assert len(rows(call(server, "GetEquivalentEntries", pair, CANDIDATE))) == 2
    for name in "GetEntriesByCIRID", "GetEquivalentEntryByCIRID":
        reply = call(server, name, xml(ExistingCIRID=cirid(1)), CANDIDATE)
        assert (reply.tag, len(rows(reply))) == (f"{{{CANDIDATE}}}{name}Response", 2)


def test_a_field_that_a_version_lacks_is_kept(site):
    server = site.serve()
    call(
        server,
        "CreateRegistry",
        tree(xml(ISO15926ReferenceURI="urn:x")) + xml(CreateCIRID="0"),
        CANDIDATE,
    )
    call(server, "UpdateRegistry", tree(xml(Description="d")))
    assert call(server, "GetRegistry").find(".//{*}ISO15926ReferenceURI") is None
    assert (
        call(server, "GetRegistry", "", CANDIDATE).findtext(".//{*}ISO15926ReferenceURI") == "urn:x"
    )


def test_bad_input_gets_a_fault_that_names_it(site):
    server = site.serve("--max-body", "100000")
    pattern = xml(Filter=xml(EntryFilter=xml(Name="a**")))
    header = '<e:Header><h e:mustUnderstand="1"/></e:Header><e:Body>'
    for body, status, code, words in [
        ("<a><b></a>", 500, "Client", "line 1"),
        ("", 500, "Client", ""),
        ("<!DOCTYPE a>" + envelope("GetRegistry", ""), 500, "Client", "DTD"),
        ('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 500, "Client", "entit"),
        (envelope("GetRegistry", " " * 100000), 413, "Client", "--max-body"),
        (envelope("Explode", ""), 500, "Client", "<Explode>"),
        (envelope("GetRegistry", pattern), 500, "Client", "nothing to repeat"),
        (
            envelope("GetRegistry", xml(Filter=xml(RegistryFilter=xml(ID="a"))) * 1001),
            500,
            "Client",
            "1000 patterns",
        ),
        (
            envelope("GetEntriesByCIRID", xml(ExistingCIRID="&lt;x")),
            500,
            "Client",
            '"<x" is not a UUID',
        ),
        (envelope("DeleteCategory", xml(RegistryID="R")), 500, "Client", "no CategoryID"),
        (
            envelope("DeleteRegistry", xml(**key("R", "C"))),
            500,
            "Client",
            "CategoryID has no place",
        ),
        (
            envelope("CreateRegistry", tree(entry("A", "x" * 3000)) + xml(CreateCIRID="1")),
            500,
            "Client",
            "2,048",
        ),
        (envelope("GetRegistry", "", soap="urn:x"), 500, "VersionMismatch", "urn:x"),
        (
            envelope("GetRegistry", "").replace("<e:Body>", header),
            500,
            "MustUnderstand",
            "header h",
        ),
    ]:
        answer, root = post(server, body)
        assert (answer, root.findtext(".//faultcode")) == (status, "s:" + code), body
        assert words in root.findtext(".//faultstring") and root.find(".//detail") is None
    status, root = post(server, envelope("Explode", "", soap=SOAP12), "application/soap+xml")
    assert (status, root.findtext(".//{*}Value")) == (400, "s:Sender")
    assert post(server, envelope("GetRegistry", ""), "text/plain")[0] == 415


@pytest.mark.parametrize("charset", ["utf-16", "iso-8859-1"])
def test_other_charsets(site, charset):
    server = site.serve()
    body = envelope("CreateRegistry", tree(entry("A", "Sør")) + xml(CreateCIRID="0"))
    assert post(server, body.encode(charset), f'text/xml; charset="{charset}"')[0] == 200
    assert rows(call(server, "GetRegistry")) == ["R/C/A/Sør"]


def test_commands_need_the_role_write(site):
    tokens = {role: site.token(role) for role in ("read", "write")}
    server = site.serve("--tokens", "tokens")
    query, command = envelope("GetRegistry", ""), envelope(
        "UpdateEntryCIRID", xml(OldCIRID=cirid(1), NewCIRID=cirid(2))
    )
    for role, statuses in [(None, [401, 401]), ("read", [200, 403]), ("write", [200, 200])]:
        headers = {"Authorization": f"Bearer {tokens[role]}"} if role else {}
        answers = [post(server, body, headers=headers) for body in (query, command)]
        assert [status for status, _ in answers] == statuses
        assert all(root.tag == f"{{{SOAP11}}}Envelope" for _, root in answers)


def test_a_long_reply_is_whole(site):
    server = site.serve()
    names = [f"{i:05}" for i in range(6000)]
    create(server, *[entry("A", name, 1) for name in reversed(names)])
    assert rows(call(server, "GetRegistry")) == [f"R/C/A/{name}" for name in names]


def bod(server, name, verb, operation, content, space=FINAL):
    area = "<oa:Sender><oa:LogicalID>erp</oa:LogicalID></oa:Sender><oa:CreationDateTime>2024-01-01T00:00:00Z</oa:CreationDateTime>"
    body = (
        f'<{name} xmlns="{space}" xmlns:oa="{OAGIS}" releaseID="9"><oa:ApplicationArea>{area}</oa:ApplicationArea>'
        f'<DataArea><oa:{verb}/><{operation} xmlns="{FINAL}">{content}</{operation}></DataArea></{name}>'
    )
    status, root = post(server, body, "application/xml")
    assert status == (204 if root is None else 200)
    return root


def verdict(root):
    assert root.findtext(".//{*}OriginalApplicationArea/{*}Sender/{*}LogicalID") == "erp"
    names = [etree.QName(element).localname for element in [root, *root.find("{*}DataArea")]]
    return " ".join([*names, root.find(".//{*}ResponseExpression").get("actionCode")])


def test_every_bod(site):
    server = site.serve()
    new = tree(entry("A", "1", 1, p="x")) + xml(CreateCIRID="0")
    process = [server, "ProcessRegistry", "Process", "CreateRegistry", new]
    assert verdict(bod(*process)) == "AcknowledgeRegistry Acknowledge Accepted"
    process[2] = 'Process acknowledgeCode="OnError"'
    assert verdict(bod(*process)) == "AcknowledgeRegistry Acknowledge DuplicateEntryFault Rejected"
    process[2] = 'Process acknowledgeCode="Never"'
    assert bod(*process) is None
    link = xml(
        EquivalentEntry=xml(ExistingIDInSource="1", ExistingSourceID="A", **key("R", "C", "S"))
        + entry("B", "2")
    )
    assert (
        verdict(bod(server, "ProcessEquivalentEntries", "Process", "CreateEquivalentEntries", link))
        == "AcknowledgeEquivalentEntries Acknowledge Accepted"
    )
    assert (
        bod(server, "ChangeRegistry", 'Change responseCode="OnError"', "UpdateRegistry", tree())
        is None
    )
    assert (
        verdict(bod(server, "ChangeRegistry", "Change", "UpdateRegistry", tree(category="X")))
        == "RespondRegistry Respond CategoryNotFoundFault Rejected"
    )
    assert (
        bod(
            server,
            "ChangeEntryCIRID",
            "Change",
            "UpdateEntryCIRID",
            xml(OldCIRID=cirid(1), NewCIRID=cirid(2)),
        )
        is None
    )

    first = key("R", "C", "S", "1", "A")
    for noun, verb, content, space in [
        ("Registry", "Get", "", FINAL),
        ("EquivalentEntries", "Process", xml(EntryIdentifier=xml(**first)), FINAL),
        ("EntriesByCIRID", "Get", xml(ExistingCIRID=cirid(2)), FINAL + "bod/"),
    ]:
        shown = bod(server, "Get" + noun, verb, "Get" + noun, content, space)
        assert verdict(shown) == f"Show{noun} Show Get{noun}Response Accepted"
        assert (etree.QName(shown).namespace, rows(shown)) == (space, ["R/C/A/1", "R/C/B/2"])
    for noun, content, left in [
        (
            "Properties",
            xml(PropertyIdentifier=xml(**first, PropertyID="p")),
            ["R/C/A/1", "R/C/B/2"],
        ),
        ("Entries", xml(EntryIdentifier=xml(**first)), ["R/C/B/2"]),
        ("Category", xml(**key("R", "C", "S")), ["R"]),
        ("Registry", xml(RegistryID="R"), []),
        ("Registry", xml(RegistryID="R"), []),
    ]:
        assert bod(server, "Cancel" + noun, "Cancel", "Delete" + noun, content) is None
        reply = call(server, "GetRegistry")
        assert (rows(reply), reply.find(".//{*}Property")) == (left, None)


def test_the_oagis_parts_of_a_reply_are_valid(site):
    schema = etree.XMLSchema(file=str(shared("schemas/cir-1.0/bod/oagis/Meta.xsd")))
    shown = bod(site.serve(), "GetRegistry", "Get", "GetRegistry", "")
    schema.assertValid(shown[0])
    schema.assertValid(shown[1][0])


class Missing(Exception):
    pass


class Reference(dict):
    """Registries, of categories, of entries by (source, name), each [asset, properties]."""

    def at(self, *path):
        found = self
        for level, step in zip(["Registry", "Category", "Entry"], path):
            if step not in found:
                raise Missing(level + "NotFoundFault")
            found = found[step]
        return found

    def add(self, registry, category, name, state):
        entries = self.setdefault(registry, {}).setdefault(category, {})
        if name in entries:
            raise Missing("DuplicateEntryFault")
        entries[name] = state

    def states(self):
        return [
            state
            for categories in self.values()
            for entries in categories.values()
            for state in entries.values()
        ]


def random_part(chance, operation):
    """The XML of one part of a command, and what it does to the reference."""
    r, c = chance.choice("RQ"), chance.choice("CD")
    name, other = [(chance.choice("AB"), chance.choice("123")) for _ in range(2)]
    asset, value = chance.randint(1, 4), chance.choice("xy")
    given = chance.choice([None, asset])
    identifier = key(r, c, "S", name[1], name[0])

    def apply(model):
        if operation == "CreateRegistry":
            model.add(r, c, name, [given, {"p": value}])
        elif operation == "CreateEquivalentEntries":
            old = model.at(r, c, name)
            old[0] = old[0] or asset
            model.add(r, c, other, [old[0], {}])
        elif operation == "UpdateEntryCIRID":
            for state in model.states():
                state[0] = 1 if state[0] == asset else state[0]
        elif operation in ("UpdateRegistry", "DeleteProperties"):
            old = model.at(r, c, name)
            if not old[1].pop("p", None):
                raise Missing("PropertyNotFoundFault")
            if operation == "UpdateRegistry":
                old[:] = [given or old[0], {"p": value}]
        else:
            path = [r, c, name][
                : ["DeleteRegistry", "DeleteCategory", "DeleteEntries"].index(operation) + 1
            ]
            model.at(*path)
            del model.at(*path[:-1])[path[-1]]

    existing = xml(ExistingIDInSource=name[1], ExistingSourceID=name[0], **key(r, c, "S"))
    return apply, {
        "CreateEquivalentEntries": xml(EquivalentEntry=existing + entry(*other, asset)),
        "UpdateEntryCIRID": xml(OldCIRID=cirid(asset)),
        "DeleteRegistry": xml(**key(r)),
        "DeleteCategory": xml(**key(r, c, "S")),
        "DeleteEntries": xml(EntryIdentifier=xml(**identifier)),
        "DeleteProperties": xml(PropertyIdentifier=xml(**identifier, PropertyID="p")),
    }.get(operation, tree(entry(*name, given, p=value), registry=r, category=c))


def state_of(entry):
    text = entry.findtext("{*}CIRID")
    values = {p.findtext("{*}ID"): p.findtext(".//{*}Value") for p in entry.iter("{*}Property")}
    return (entry.findtext("{*}SourceID"), entry.findtext("{*}IDInSource")), [
        text and int(text[-1]),
        values,
    ]


def held_by(server):
    return {
        registry.findtext("{*}ID"): {
            category.findtext("{*}ID"): dict(map(state_of, category.iter("{*}Entry")))
            for category in registry.iter("{*}Category")
        }
        for registry in call(server, "GetRegistry")
    }


@pytest.mark.parametrize("seed", [1, 2])
def test_random_commands_agree_with_a_reference(site, seed):
    weights = {
        "CreateRegistry": 9,
        "CreateEquivalentEntries": 4,
        "UpdateRegistry": 4,
        "UpdateEntryCIRID": 1,
        "DeleteEntries": 5,
        "DeleteProperties": 2,
        "DeleteCategory": 1,
        "DeleteRegistry": 0.5,
    }
    endings = {
        "CreateRegistry": xml(CreateCIRID="false"),
        "UpdateEntryCIRID": xml(NewCIRID=cirid(1)),
    }
    chance, model, server, outcomes = random.Random(seed), Reference(), site.serve(), set()
    for step in range(300):
        [operation] = chance.choices(list(weights), list(weights.values()))
        count = (
            1 if operation in ("DeleteRegistry", "DeleteCategory") else chance.choice([1, 1, 2, 3])
        )
        parts = [random_part(chance, operation) for _ in range(count)]
        trial, expected = copy.deepcopy(model), operation + "Response"
        try:
            for apply, _ in parts:
                apply(trial)
            model = trial
        except Missing as fault:
            expected = str(fault)
        reply = call(
            server, operation, "".join(text for _, text in parts) + endings.get(operation, "")
        )
        assert etree.QName(next(iter(reply.findall("detail/*")), reply)).localname == expected
        outcomes.add(expected)
        if step % 100 == 99:
            server.kill()
            server = site.serve()
        assert held_by(server) == model
        members = rows(call(server, "GetEntriesByCIRID", xml(ExistingCIRID=cirid(1))))
        assert len(members) == sum(state[0] == 1 for state in model.states())
    assert len(outcomes) == len(weights) + 5
