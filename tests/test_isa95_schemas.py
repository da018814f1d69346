"""ISA-95 replies against the published schemas, and the profile against the manual."""

import copy
import re

import pytest
from lxml import etree

from b2mml import NAMESPACES, NOUNS, VERBS, Client, local, message, schemas, tag, texts
from harness import BUILDS, ROOT, Site


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    site = Site(BUILDS["asan"], tmp_path_factory.mktemp("schemas"))
    yield Client(site.serve())
    site.close()


def shape(element):
    return local(element), element.text or "", [shape(child) for child in element]


def carriers(version):
    """The names of a version's messages, each with its noun's type."""
    known = schemas(version)
    for name in [*NOUNS, "QAMaterialTestSpec", "ResourceNetworkConnectionInformation"]:
        if "Get" + name in known.elements:
            whole = known.types[known.elements["Process" + name]]
            (declared,) = whole.xpath(".//*[@name=$name]", name=name)
            yield name, declared.get("type")


def full_example(version, name, kind):
    """With no nested sublots, which are shown by ID alone."""
    example = schemas(version).example(name, kind)
    for child in list(example):
        wrapper_own = (
            name.endswith("Information") and local(child) != "ResourceNetworkConnectionType"
        )
        if wrapper_own or local(child).startswith("MaterialSubLot"):
            example.remove(child)
    return example


def backwards(element):
    element = copy.deepcopy(element)
    for each in list(element.iter()):
        each[:] = reversed(each)
    return etree.tostring(element, encoding="unicode")


def everything(name):
    wrapped = name.endswith("Information")
    return tag(name, tag("ResourceNetworkConnectionType", ID="*")) if wrapped else tag(name, ID="*")


@pytest.mark.parametrize("version", NAMESPACES)
def test_every_element_comes_back_in_schema_order(client, version):
    known, problems = schemas(version), []
    for name, kind in carriers(version):
        example = full_example(version, name, kind)
        answers = [
            client.send("PROCESS", name, backwards(example), version=version, confirm="Always"),
            client.send("GET", name, everything(name), version=version),
        ]
        shown = answers[1].roots[0].find("{*}DataArea")[1]
        problems += [(name, "differs")] * (shape(shown) != shape(example))
        answers.append(client.send("CHANGE", name, backwards(example), version=version))
        client.send("CANCEL", name, everything(name), version=version)
        answers.append(
            client.send(
                "CHANGE",
                name,
                backwards(example),
                version=version,
                confirm="OnError",
                expect="Rejected",
            )
        )
        for root in [root for answer in answers for root in answer.roots]:
            problems += [(name, error) for error in known.errors(root)]
    assert sorted(set(problems)) == []


@pytest.mark.parametrize("version", NAMESPACES)
def test_objects_are_valid_in_the_other_versions(client, version):
    problems = []
    for name, kind in carriers(version):
        client.send("PROCESS", name, backwards(full_example(version, name, kind)), version=version)
        for other in NAMESPACES:
            if other != version and "Get" + name in schemas(other).elements:
                answer = client.send("GET", name, everything(name), version=other)
                assert len(answer.nouns) == 1
                problems += [
                    (name, other, error) for error in schemas(other).errors(answer.roots[0])
                ]
        client.send("CANCEL", name, everything(name), version=version)
    assert sorted(set(problems)) == []


@pytest.mark.parametrize("version", NAMESPACES)
def test_profile_and_wrappers_are_valid(client, version):
    known = schemas(version)
    profile = client.post(message("GET", "TransactionProfile", version=version))
    assert known.errors(profile.roots[0]) == []
    assert (
        len(profile.nouns[0].findall("{*}SupportedAction")) == 7 * len(list(carriers(version))) + 1
    )
    noun = "MaterialInformation"
    both = tag("MaterialLot", ID="L") + tag("MaterialClass", ID="C")
    client.send("PROCESS", noun, tag(noun, both, ID="ignored"), version=version)
    shown = client.send("GET", noun, tag(noun), version=version)
    assert [local(hit) for hit in shown.nouns] == ["MaterialClass", "MaterialLot"]
    assert known.errors(shown.roots[0]) == []
    client.send("CANCEL", noun, tag(noun, both), version=version)


def test_manual_has_the_served_profile(client):
    marks = {
        "InformationUser": "U",
        "InformationProvider": "P",
        "InformationSender": "S",
        "InformationReceiver": "R",
        "ObjectWildcardSupported": "o",
        "PropertyWildcardSupported": "p",
    }
    served = {}
    for version in NAMESPACES:
        profile = client.post(message("GET", "TransactionProfile", version=version)).nouns[0]
        for action in profile.findall("{*}SupportedAction"):
            verb, noun = texts(action, "ID")[0].rsplit(" ", 1)
            cell = "".join(mark for name, mark in marks.items() if texts(action, name) == ["true"])
            row = served.setdefault(noun, {"versions": {}})
            row["versions"][version] = True
            assert row.setdefault(verb, cell) == cell
    verbs = [verb for verb in VERBS if verb != "SYNC"]
    rows = [
        "|".join(["", noun, " ".join(row["versions"]), *[row.get(verb, "") for verb in verbs], ""])
        for noun, row in served.items()
    ]
    manual = (ROOT / "docs/isa95.md").read_text().split("## Conformance")[1]
    assert sorted(re.findall(r"^\|\w+\|V0.*", manual, re.M)) == sorted(rows)
    assert set(served) == {*NOUNS, "TransactionProfile"}
