"""The CIR operations through zeep, with the published WSDLs and with our own."""

import pytest

from cir import Toolkit, cirid, key, rows

CLIENTS = [
    pytest.param(
        version, published, port, id=f"{version}-{'published' if published else 'own'}-{port}"
    )
    for version in ("1.0", "rc3", "rc2")
    for published in (True, False)
    for port in ("CIRServiceSoap", "CIRServiceSoap12")
]
P1, P2, T1 = "R/Pump/EMS/P1", "R/Pump/EMS/P10", "R/Pump/ERP/4711"


class Dialect(Toolkit):
    """Says the same in each version."""

    def entry(self, source, name, label=None, **members):
        return {
            "IDInSource": name,
            "SourceID": source,
            "Name" if self.version == "1.0" else "Tag": label,
            **members,
        }

    def property(self, name, *values):
        listed = [{"Key": "k", "Value": value, "UnitOfMeasure": "bar"} for value in values or ["0"]]
        if self.version == "1.0":
            return {"ID": name, "PropertyValue": listed, "DataType": "double"}
        if self.published:
            return {"ID": name, "_value_1": listed, "DataType": "double"}
        parts = [{member: text} for value in listed for member, text in value.items()]
        return {"ID": name, "_value_1": parts, "DataType": "double"}

    def tree(self, *entries, registry="R", category="Pump", **members):
        return [
            {
                "ID": registry,
                "Category": [
                    {"ID": category, "CategorySourceID": "S", "Entry": list(entries), **members}
                ],
            }
        ]

    def link(self, existing, entry, registry="R", category="Pump"):
        members = {
            "ExistingIDInSource": existing,
            "ExistingSourceID": "EMS",
            "Entry": entry,
            **key(registry, category, "S"),
        }
        name = "CreateEquivalentEntries" if self.version == "1.0" else "CreateEquivalentEntry"
        return {
            "operation": name,
            **(members if self.version == "rc2" else {"EquivalentEntry": [members]}),
        }

    def find(self, **filters):
        return self("GetRegistry", Filter=[filters] if self.version == "1.0" else filters)

    def equivalents(self, name, *targets):
        start = {"EntryIdentifier": [key("R", "Pump", "S", name, "EMS")]}
        if self.version == "rc2":
            start = {"ExistingIDInSource": name, "ExistingSourceID": "EMS"}
        return rows(self("GetEquivalentEntries", **start, TargetSourceID=list(targets)))

    def by_cirid(self, text, *targets):
        name = "GetEntriesByCIRID" if self.version == "1.0" else "GetEquivalentEntriesByCIRID"
        return rows(self(name, ExistingCIRID=text, TargetSourceID=list(targets)))

    def populate(self):
        pressure = self.property("p", "1.5", "<2>")
        described = {
            "Description": [{"_value_1": "Pümp & co", "languageID": "de"}],
            "Property": [pressure, self.property("q")],
        }
        entries = [
            self.entry("EMS", "P10", Inactive=True),
            self.entry("EMS", "P1", "Feed", **described),
        ]
        self(
            "CreateRegistry", Registry=self.tree(*entries, Description=["Pumps"]), CreateCIRID=False
        )
        return self(**self.link("P1", self.entry("ERP", "4711", CIRID=cirid(1))))


@pytest.mark.parametrize("version, published, port", CLIENTS)
def test_every_operation(site, version, published, port):
    cir = Dialect(site.serve(), version, published, port)
    assert cir.populate().findtext("{*}CIRID") == (cirid(1) if version == "rc2" else None)
    everything = cir("GetRegistry")
    assert rows(everything) == [T1, P1, P2]
    description = everything.find(".//{*}Entry/{*}Description")
    assert (description.text, description.get("languageID")) == ("Pümp & co", "de")
    assert [value.text for value in everything.iter("{*}Value")] == ["1.5", "<2>", "0"]

    anything = ".*" if version == "1.0" else "*"
    assert rows(cir.find(EntryFilter={"IDInSource": "P1" + anything})) == [P1, P2]
    assert rows(cir.find(EntryFilter={"IDInSource": "P1*"})) == (
        [P1] if version == "1.0" else [P1, P2]
    )
    assert rows(cir.find(EntryFilter={"Inactive": True})) == [P2]
    assert rows(cir.find(EntryFilter={"CIRID": cirid(1)}, PropertyFilter={"ID": "q"})) == [P1]
    assert rows(cir.find(CategoryFilter={"ID": "Valve"})) == []
    assert cir.equivalents("P1") == cir.by_cirid(cirid(1)) == [T1, P1]
    assert cir.equivalents("P1", "None") == cir.by_cirid(cirid(1), "EM" + anything) == [P1]
    assert cir.equivalents("P10") == ([] if version == "rc2" else [P2])

    cir("UpdateEntryCIRID", OldCIRID=[cirid(9), cirid(1)], NewCIRID=cirid(2))
    cir(
        "UpdateRegistry",
        Registry=cir.tree(cir.entry("EMS", "P1", Property=[cir.property("p", "3")])),
    )
    assert [e.text for e in cir("GetRegistry").iter("{*}Value", "{*}Description")] == [
        "Pumps",
        "Pümp & co",
        "3",
        "0",
    ]
    cir("UpdateRegistry", Registry=cir.tree(cir.entry("EMS", "P1", "New")))
    assert [e.text for e in cir("GetRegistry").iter("{*}Value", "{*}Description")] == [
        "Pumps",
        "3",
        "0",
    ]
    assert cir.by_cirid(cirid(2)) == [T1, P1]

    cir("DeleteProperties", PropertyIdentifier=[key("R", "Pump", "S", "P1", "EMS", "p")])
    assert rows(cir.find(PropertyFilter={"ID": "p"})) == []
    cir(
        "DeleteEntries",
        EntryIdentifier=[
            key("R", "Pump", "S", *names)
            for names in [("P1", "EMS"), ("P10", "EMS"), ("4711", "ERP")]
        ],
    )
    assert rows(cir("GetRegistry")) == ["R/Pump"]
    assert rows(cir.find(EntryFilter={"SourceID": anything})) == []
    cir("DeleteCategory", **key("R", "Pump", "S"))
    assert rows(cir("GetRegistry")) == ["R"]
    cir("CreateRegistry", Registry=cir.tree(cir.entry("EMS", "P1")), CreateCIRID=True)
    assert cir("GetRegistry").findtext(".//{*}CIRID")[14] == "1"
    cir("DeleteRegistry", RegistryID="R")
    assert rows(cir("GetRegistry")) == []


@pytest.mark.parametrize("version, published, port", CLIENTS)
def test_every_fault(site, version, published, port):
    server = site.serve()
    Dialect(server, version, published, port).populate()
    server.stop()
    cir = Dialect(
        site.serve("--cir-forbid", "registries", "--cir-forbid", "categories"),
        version,
        published,
        port,
    )
    new, place = cir.entry("EMS", "New"), ["R", "Pump", "S"]

    def created(*entries, **where):
        return cir.fault("CreateRegistry", Registry=cir.tree(*entries, **where), CreateCIRID=True)

    def updated(*entries, **where):
        return cir.fault("UpdateRegistry", Registry=cir.tree(*entries, **where))

    assert created(registry="X") == ["CreateRegistryFault"]
    assert created(category="X") == ["CreateCategoryFault"]
    assert created(new, new) == ["DuplicateEntryFault", *place, "New", "EMS"]
    twice = cir.entry("EMS", "X", Property=[cir.property("p")] * 2)
    assert created(new, twice) == ["DuplicatePropertyFault", *place, "X", "EMS", "p"]
    no_registry, no_category = ["RegistryNotFoundFault", "X"], [
        "CategoryNotFoundFault",
        "R",
        "X",
        "S",
    ]
    no_entry = ["EntryNotFoundFault", *place, "New", "EMS"]
    no_property = ["PropertyNotFoundFault", *place, "P1", "EMS", "x"]
    assert updated(registry="X") == cir.fault(**cir.link("P1", new, registry="X")) == no_registry
    assert updated(category="X") == cir.fault(**cir.link("P1", new, category="X")) == no_category
    assert updated(cir.entry("EMS", "P1"), new) == cir.fault(**cir.link("New", new)) == no_entry
    assert updated(cir.entry("EMS", "P1", Property=[cir.property("x")])) == no_property
    assert cir.fault(**cir.link("P10", cir.entry("EMS", "P1")))[0] == "DuplicateEntryFault"
    assert cir.fault("DeleteRegistry", RegistryID="X") == no_registry
    assert cir.fault("DeleteCategory", **key("R", "X", "S")) == no_category
    assert (
        cir.fault("DeleteEntries", EntryIdentifier=[key(*place, "P1", "EMS"), key(*no_entry[1:])])
        == no_entry
    )
    assert cir.fault("DeleteProperties", PropertyIdentifier=[key(*no_property[1:])]) == no_property
    after = cir("GetRegistry")
    assert rows(after) == [T1, P1, P2]
    assert len(list(after.iter("{*}CIRID"))) == len(list(after.iter("{*}Description"))) == 2
