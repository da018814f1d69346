"""Clients of the CIR face: zeep with a WSDL, and plain XML."""

import functools
import urllib.error
import urllib.request

import zeep
from lxml import etree

from harness import PATIENCE, shared

FINAL = "http://www.openoandm.org/ws-cir/"
CANDIDATE = "http://www.openoandm.org/xml/CIR/"
SOAP11 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP12 = "http://www.w3.org/2003/05/soap-envelope"
WSDLS = {
    "1.0": "schemas/cir-1.0/wsdl/CommonInteroperabilityRegistry.wsdl",
    "rc3": "schemas/cir-1.0rc3/CommonInteroperabilityRegistry.wsdl",
    "rc2": "schemas/cir-1.0rc2/CommonInteroperabilityRegistry.wsdl",
}
KEY = [
    "RegistryID",
    "CategoryID",
    "CategorySourceID",
    "EntryIDInSource",
    "EntrySourceID",
    "PropertyID",
]


def cirid(number):
    return f"00000000-0000-1000-8000-{number:012x}"


def key(*texts):
    return dict(zip(KEY, texts))


def schema_of(wsdl):
    """The schema inside a WSDL, with the namespaces that it inherits."""
    inner = wsdl.find(".//{http://www.w3.org/2001/XMLSchema}schema")
    return etree.XMLSchema(etree.fromstring(etree.tostring(inner), base_url=wsdl.base))


@functools.cache
def published_schema(version):
    return schema_of(etree.parse(str(shared(WSDLS[version]))).getroot())


def rows(body):
    """The keys of what a reply holds, in its order, as "registry/category/source/entry"."""
    found = []
    for registry in body.iter("{*}Registry"):
        path = registry.findtext("{*}ID")
        found += [path] * (registry.find("{*}Category") is None)
        for category in registry.iter("{*}Category"):
            inner = f"{path}/{category.findtext('{*}ID')}"
            found += [inner] * (category.find("{*}Entry") is None)
            for entry in category.iter("{*}Entry"):
                found.append(
                    f"{inner}/{entry.findtext('{*}SourceID')}/{entry.findtext('{*}IDInSource')}"
                )
    return found


class Toolkit(zeep.Plugin):
    """Calls return the reply's element, which has been validated."""

    def __init__(self, server, version="1.0", published=False, port="CIRServiceSoap"):
        self.version, self.published = version, published
        wsdl = str(shared(WSDLS[version])) if published else f"{server.url}/cir?wsdl={version}"
        transport = zeep.Transport()
        transport.session.trust_env = False
        client = zeep.Client(wsdl, transport=transport, plugins=[self])
        self.settings = client.settings
        self.service = client.bind("CIRService", port)
        if published:
            binding = client.wsdl.services["CIRService"].ports[port].binding.name
            self.service = client.create_service(binding, f"{server.url}/cir")
        self.schema = (
            published_schema(version)
            if published
            else schema_of(etree.fromstring(transport.load(wsdl)))
        )

    def ingress(self, envelope, http_headers, operation):
        self.reply = envelope.find("{*}Body")[0]
        return envelope, http_headers

    def __call__(self, operation, **members):
        # zeep cannot read the repeating group of values in RC's own schema.
        raw = self.published and self.version != "1.0" and operation.startswith("Get")
        with self.settings(raw_response=raw):
            response = self.service[operation](**members)
        if raw:
            self.ingress(etree.fromstring(response.content), None, None)
        if self.version == "1.0" or len(self.reply) < 2:  # RC's schema allows only one Registry.
            self.schema.assertValid(self.reply)
        return self.reply

    def fault(self, operation, **members):
        """The name of the fault, and the members of its identifier."""
        try:
            self(operation, **members)
        except zeep.exceptions.Fault as fault:
            assert fault.code.split(":")[1] in ("Client", "Sender")
            self.schema.assertValid(fault.detail[0])
            identifier = fault.detail[0][1:]
            return [
                etree.QName(fault.detail[0]).localname,
                *[e.text for i in identifier for e in i],
            ]


def post(server, body, content_type="text/xml", headers=None):
    """The status, and the reply's root or None."""
    data = body if isinstance(body, bytes) else body.encode()
    request = urllib.request.Request(
        f"{server.url}/cir", data, {"Content-Type": content_type, **(headers or {})}
    )
    try:
        response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            request, timeout=PATIENCE
        )
    except urllib.error.HTTPError as error:
        response = error
    with response:
        text = response.read()
    return response.status, etree.fromstring(text) if text else None


def envelope(operation, content, space=FINAL, soap=SOAP11):
    body = f'<{operation} xmlns="{space}">{content}</{operation}>'
    return f'<e:Envelope xmlns:e="{soap}"><e:Body>{body}</e:Body></e:Envelope>'


def call(server, operation, content="", space=FINAL):
    """The element in the Body of the reply: a response, or a Fault."""
    return post(server, envelope(operation, content, space))[1].find("{*}Body")[0]


def xml(**members):
    return "".join(f"<{name}>{text}</{name}>" for name, text in members.items() if text is not None)


def entry(source, name, asset=None, **properties):
    """A property's values are parted by spaces."""
    own = xml(IDInSource=name, SourceID=source, CIRID=asset and cirid(asset))
    for label, values in properties.items():
        own += xml(
            Property=xml(ID=label)
            + "".join(xml(PropertyValue=xml(Value=v)) for v in values.split())
        )
    return xml(Entry=own)


def tree(*entries, registry="R", category="C"):
    return xml(
        Registry=xml(ID=registry)
        + xml(Category=xml(ID=category, CategorySourceID="S") + "".join(entries))
    )


def create(server, *entries, **place):
    reply = call(server, "CreateRegistry", tree(*entries, **place) + xml(CreateCIRID="false"))
    assert reply.tag.endswith("CreateRegistryResponse"), reply.findtext("faultstring")
