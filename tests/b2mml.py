"""A B2MML client for the tests, on Python's own HTTP and lxml."""

import email
import functools
import http.client
import urllib.parse
from xml.sax.saxutils import escape

from lxml import etree

from harness import PATIENCE, shared

NAMESPACES = {
    "V0401": "http://www.wbf.org/xml/B2MML-V0401",
    "V05": "http://www.wbf.org/xml/B2MML-V05",
    "V0600": "http://www.mesa.org/xml/B2MML-V0600",
    "V0700": "http://www.mesa.org/xml/B2MML",
}
SYNC = '<Sync><ActionCriteria><ActionExpression actionCode="{}"/></ActionCriteria></Sync>'
VERBS = {
    "GET": ("Get", "<Get/>"),
    "PROCESS": ("Process", '<Process acknowledgeCode="Always"/>'),
    "CHANGE": ("Change", '<Change responseCode="Always"/>'),
    "CANCEL": ("Cancel", "<Cancel/>"),
    "SYNC": ("Sync", "<Sync/>"),
    "SYNC ADD": ("Sync", SYNC.format("Add")),
    "SYNC CHANGE": ("Sync", SYNC.format("Change")),
    "SYNC DELETE": ("Sync", SYNC.format("Delete")),
}
FAMILIES = {
    "P": "PersonnelClass Person EquipmentClass Equipment PhysicalAssetClass PhysicalAsset "
    "MaterialClass MaterialDefinition MaterialLot MaterialSubLot",
    "D": "QualificationTestSpecification EquipmentCapabilityTestSpec MaterialTestSpec "
    "PhysicalAssetCapabilityTestSpec TestSpecification ProcessSegment OperationsDefinition "
    "ProductDefinition WorkAlertDefinition",
    "T": "OperationsCapability ProductionCapability WorkCapability OperationsSchedule "
    "ProductionSchedule OperationsPerformance ProductionPerformance WorkAlert",
    "R": "ResourceRelationshipNetwork ResourceNetworkConnectionType WorkMaster WorkDirective "
    "WorkflowSpecification WorkflowSpecificationType WorkflowSpecificationNodeType "
    "WorkflowSpecificationConnectionType WorkSchedule JobList WorkPerformance JobResponse",
}
NOUNS = {noun: family for family, nouns in FAMILIES.items() for noun in nouns.split()}
XSD = "{http://www.w3.org/2001/XMLSchema}"


def tag(name, *parts, **leaves):
    """An element. `parts` are XML, and `leaves` are children with text."""
    texts = [f"<{key}>{escape(text)}</{key}>" for key, text in leaves.items() if text is not None]
    return f"<{name}>{''.join([*texts, *parts])}</{name}>"


def prop(name, key, value=None, *parts, kind="string"):
    values = [] if value is None else [tag("Value", ValueString=value, DataType=kind)]
    return tag(name, *values, *parts, ID=key)


def message(verb, noun, *bodies, version="V0600", sender="ERP", bodid=None, confirm=None, head=""):
    word, element = VERBS[verb]
    area = tag(
        "ApplicationArea",
        tag("Sender", LogicalID=sender, ConfirmationCode=confirm),
        CreationDateTime="2024-05-01T08:00:00Z",
        BODID=bodid,
    )
    data = tag("DataArea", head or element, *bodies)
    return f'<{word}{noun} xmlns="{NAMESPACES[version]}">{area}{data}</{word}{noun}>'


def local(element):
    return etree.QName(element).localname


def texts(element, path):
    found = element.findall("/".join("{*}" + step for step in path.split("/")))
    return [each.text or "" for each in found]


class Answer:
    def __init__(self, status, kind, body):
        self.status, self.kind, self.text = status, kind, body.decode()
        parts = [body] if "xml" in kind and body else []
        if kind.startswith("multipart/mixed"):
            whole = email.message_from_bytes(f"Content-Type: {kind}\r\n\r\n".encode() + body)
            parts = [part.get_payload(decode=True) for part in whole.get_payload()]
        self.roots = [etree.fromstring(part) for part in parts]

    @property
    def outcome(self):
        if not self.roots:
            return {204: "Accepted", 400: "Rejected"}[self.status]
        assert self.status == 200
        return self.roots[0].find(".//{*}ResponseExpression").get("actionCode")

    @property
    def nouns(self):
        nouns = list(self.roots[0].find("{*}DataArea"))[1:]
        if nouns and local(nouns[0]).endswith("Information"):
            return [child for child in nouns[0] if len(child)]
        return nouns


class Client:
    def __init__(self, server, **headers):
        self.address = urllib.parse.urlsplit(server.url).netloc
        self.headers = {"Content-Type": "application/xml", **headers}

    def post(self, body):
        connection = http.client.HTTPConnection(self.address, timeout=PATIENCE)
        connection.request(
            "POST", "/isa95", body.encode() if isinstance(body, str) else body, self.headers
        )
        got = connection.getresponse()
        answer = Answer(got.status, got.getheader("Content-Type", ""), got.read())
        connection.close()
        return answer

    def send(self, *arguments, expect="Accepted", **options):
        answer = self.post(message(*arguments, **options))
        assert answer.outcome == expect, answer.text
        return answer

    def get(self, noun, key="*", *parts, **options):
        return self.send("GET", noun, tag(noun, *parts, ID=key), **options).nouns

    def ids(self, *arguments, **options):
        return [texts(noun, "ID")[0] for noun in self.get(*arguments, **options)]


class Schemas:
    """The published schemas of one version."""

    def __init__(self, version):
        self.version = version
        self.types, self.elements, self.files = {}, {}, {}
        for path in sorted(shared(f"schemas/b2mml-{version.lower()}").glob("B2MML*.xsd")):
            for part in [] if "Extensions" in path.name else etree.parse(path).getroot():
                if part.tag == XSD + "element":
                    self.elements[part.get("name")] = part.get("type")
                    self.files[part.get("name")] = path
                elif part.tag in (XSD + "complexType", XSD + "simpleType", XSD + "group"):
                    self.types[part.get("name")] = part

    @functools.cache
    def validator(self, path):
        return etree.XMLSchema(etree.parse(path))

    def errors(self, root):
        validator = self.validator(self.files[local(root)])
        validator.validate(root)
        return [error.message for error in validator.error_log]

    def children(self, part):
        """The declarations of a type's children, with the first of each choice."""
        for inner in part.iterchildren(XSD + "*"):
            if inner.tag == XSD + "element":
                yield inner
            elif inner.tag == XSD + "choice":
                yield from list(self.children(inner))[:1]
            else:
                base = self.types.get(inner.get("ref") or inner.get("base"))
                yield from [] if base is None else self.children(base)
                yield from self.children(inner)

    def text(self, kind):
        """A valid text for a simple type."""
        while kind in self.types:
            choice = self.types[kind].find(f".//{XSD}enumeration")
            if choice is not None:
                return choice.get("value")
            kind = self.types[kind].xpath(".//@base")[0]
        samples = {"dateTime": "2024-05-01T08:00:00Z", "duration": "PT1H", "boolean": "true"}
        return samples.get((kind or "").split(":")[-1], "7")

    def example(self, name, kind, above=(), seen=None):
        """An element with every child that it may have. Each type is filled out once."""
        seen = set() if seen is None else seen
        declared = list(self.children(self.types[kind])) if kind in self.types else []
        full = (name, kind) not in seen and above.count(kind) < 2
        seen.add((name, kind))
        element = etree.Element(f"{{{NAMESPACES[self.version]}}}{name}")
        element.text = None if declared else self.text(kind)
        for child in declared:
            inner = child.get("name") or child.get("ref")
            needed = inner != name and inner in ("ID", "Value", "WorkRequest", "JobOrder", "Node")
            if inner != "Any" and (full or child.get("minOccurs") != "0" or needed):
                inner_kind = child.get("type") or self.elements.get(inner)
                element.append(self.example(inner, inner_kind, (*above, kind), seen))
        return element


schemas = functools.cache(Schemas)
