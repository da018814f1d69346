"""Attempts at the limits of the HTTP faces and of files. tests/test_limits.py has their table."""

import base64
import contextlib
import json
import socket

import b2mml
import cir
from faults.giop import by_path, Raised, Repeat, simple
from faults.lab import FREE, KIB, MIB, NOTE
from harness import wait_until
from web import ALWAYS, Subscription, vqt

# HTTP and i3X


def body_bytes(lab, size):
    lab.http("POST", "/objects/value", b'{"elementIds": ["s1"]}'.ljust(size))


def json_depth(lab, depth):
    lists = "[" * (depth - 1) + "]" * (depth - 1)
    lab.http("POST", "/objects/value", f'{{"elementIds": ["s1"], "x": {lists}}}'.encode())


def json_containers(lab, count):
    lab.http("POST", "/objects/value", {"elementIds": ["s1"], "x": [{}] * (count - 3)})


def ids(lab, count):
    lab.http("POST", "/objects/value", {"elementIds": ["s1"] * count})


def updates(lab, count):
    lab.http("PUT", "/objects/value", {"updates": [{"elementId": "s1", "value": vqt(1)}] * count})


def client_id(lab, size):
    lab.http("POST", "/subscriptions", {"clientId": "x" * size})


def display_name(lab, size):
    lab.http("POST", "/subscriptions", {"clientId": "x", "displayName": "x" * size})


def connections(lab, count):
    with contextlib.ExitStack() as stack:
        for _ in range(count):
            connection = stack.enter_context(contextlib.closing(lab.web.connect()))
            connection.request("GET", "/v1/info")
            answer = connection.getresponse()
            text = answer.read()
            if answer.status != 200:
                raise Raised(f"{answer.status} {json.loads(text)['responseDetail']['detail']}")
    lab.restart()


def points(lab, count):
    rows = (f"2024-01-01T00:00:00.{i:06}Z,1\n" for i in lab.up_to(count))
    lab.load("s.csv", "time,x\n" + "".join(rows))
    lab.http("POST", "/objects/history", {"elementIds": ["s/x"], **ALWAYS})


def answer_megabytes(lab, count):
    lab.web.write("Tank 1/Note", vqt("x" * MIB))
    lab.http("POST", "/objects/value", {"elementIds": ["Tank 1/Note"] * count})


def i3x_subscriptions(lab, count):
    with contextlib.closing(lab.web.connect()) as connection:
        for _ in lab.up_to(count - 1):
            connection.request("POST", "/v1/subscriptions", b'{"clientId": "x"}', lab.web.headers)
            assert json.load(connection.getresponse())["success"]
    lab.made = count
    client_id(lab, 1)


def monitored(lab, count):
    """Each registration is of a whole with 9,999 components, or else of one object."""
    parts = [{"elementId": f"c{i}", "typeElementId": "T"} for i in range(9999)]
    links = {"HasComponent": [part["elementId"] for part in parts]}
    model = {
        "objectTypes": [{"elementId": "T", "namespaceUri": "urn:t", "schema": {"type": "number"}}],
        "namespaces": [{"uri": "urn:t"}],
        "objects": [{"elementId": "whole", "typeElementId": "T", "relationships": links}, *parts],
    }
    lab.once(lambda: lab.load("m.json", model))
    wholes, singles = divmod(len(lab.up_to(count)), 10_000)
    for element in ["whole"] * wholes + ["s1"] * singles:
        body = {**Subscription(lab.web).names, "elementIds": [element], "maxDepth": 0}
        lab.http("POST", "/subscriptions/register", body)


def queue(lab, element, pathname, value, count):
    subscription = Subscription(lab.web, element)
    update = by_path(pathname), simple(value)
    assert lab.call(lab.orb.home("simple_io"), "write", Repeat(update, count)).number() == 0
    lab.http("POST", "/subscriptions/sync", subscription.names)


def queued_updates(lab, count):
    queue(lab, "Tank 2/Free", FREE, 1.0, count)


def queued_megabytes(lab, count):
    queue(lab, "Tank 1/Note", NOTE, "x" * (MIB - 200), count)


def silent_subscription(lab, seconds):
    subscription = Subscription(lab.web)
    wait_until(lambda: lab.web.metrics()["daisd_i3x_subscriptions"] == 0)
    lab.http("POST", "/subscriptions/sync", subscription.names)


def history_kilobytes(lab, count):
    for second in lab.up_to(count):
        lab.web.write("Tank 1/Note", vqt("x" * KIB, second=second), "history")
    lab.restart()
    if vqt("x" * KIB, second=0) not in lab.web.history("Tank 1/Note"):
        raise Raised("the first has gone")


def written_text(lab, size):
    update = {"elementId": "Tank 1/Note", "value": vqt("x" * size)}
    lab.http("PUT", "/objects/value", {"updates": [update]})


# Files


def sparse(lab, size):
    with open(lab.site.folder / "zeros", "wb") as file:
        file.truncate(size)
    return file.name


def file_bytes(lab, size):
    done = lab.site.daisd("import", "--db", "other.db", sparse(lab, size), status=1, **lab.cap)
    raise Raised(done.stderr)


def iiop_import_bytes(lab, size):
    lab.dais("import", sparse(lab, size))


def upload_kilobytes(lab, size):
    text = b'{"objects": []}'.ljust(size * KIB)
    files = [{"name": "m.json", "base64": base64.b64encode(text).decode()}]
    lab.http("POST", "/import", {"files": files}, "/admin")


def columns(lab, count):
    lab.load("s.csv", "time" + "".join(f",c{i}" for i in range(count - 1)) + "\n2024-01-01,1\n")


def name(lab, size):
    lab.load("t.csv", "tag\n" + "x" * size)


def element_id(lab, size):
    lab.load("t.csv", "tag\nf/" + "x" * (size - 2))


def text(lab, size):
    lab.load("t.csv", "tag,type,value\nt,text," + "x" * size)


def depth(lab, levels):
    lab.load("t.csv", "tag\n" + "/".join("x" * (levels - 1)))  # The first level is /plant.


def items(lab, count):
    more = count - 1
    lab.load("t.csv", "tag" + "".join(f",c{i}" for i in range(more)) + "\nt" + ",x" * more)


def nodes(lab, count):
    """A tag is one node, once its type has the property."""
    if not lab.made:
        equipment(lab, "first", bodid="first")
        lab.copy_record("isa95-seen", count - 1 - lab.count_nodes())
    lab.made = count
    lab.load("t.csv", f"tag\nTank 1/{count}\n")


# CIR and ISA-95


def registry(lab, *patterns):
    filters = [cir.xml(Filter=cir.xml(EntryFilter=cir.xml(IDInSource=each))) for each in patterns]
    fault = cir.call(lab.server, "GetRegistry", "".join(filters)).findtext("faultstring")
    if fault:
        raise Raised(fault)


def cir_pattern(lab, size):
    registry(lab, "." * size)


def cir_patterns(lab, count):
    registry(lab, *[f"{i}.*" for i in range(count)])


def cir_bytes(lab, size):
    fault = cir.post(lab.server, cir.envelope("GetRegistry", "").ljust(size))[1]
    if fault.findtext(".//faultstring"):
        raise Raised(fault.findtext(".//faultstring"))


def equipment(lab, key, *parts, size=0, **options):
    body = b2mml.message("SYNC", "Equipment", b2mml.tag("Equipment", *parts, ID=key), **options)
    answer = b2mml.Client(lab.server).post(body.ljust(size))
    if answer.status != 204:
        raise Raised(f"{answer.status} {answer.text}")


def isa95_id(lab, size):
    equipment(lab, "x" * size)


def isa95_bytes(lab, size):
    equipment(lab, "P1", size=size)


def shown_in_node(lab, values):
    parts = [b2mml.prop("EquipmentProperty", f"p{i}", value) for i, value in enumerate(values)]
    key = f"P{len(values)}-{len(values[0])}"
    equipment(lab, key, *parts)
    [whole] = b2mml.Client(lab.server).get("Equipment", key)
    assert b2mml.texts(whole, "EquipmentProperty/Value/ValueString") == values
    shown = lab.server.values(f"/isa95/Equipment/{key}")
    if not {f"/isa95/Equipment/{key}/p{i}" for i in range(len(values))} <= shown.keys():
        raise Raised(f"the node shows {len(shown)}")


def isa95_items(lab, count):
    shown_in_node(lab, ["x"] * (count - 1))  # The ID is an item too.


def isa95_text(lab, size):
    shown_in_node(lab, ["x" * size])


def remembered_messages(lab, count):
    if not lab.made:
        equipment(lab, "first", bodid="first")
        lab.copy_record("isa95-seen", count - 2)
    lab.made = count
    equipment(lab, "latest", bodid=str(count))
    equipment(lab, "again", bodid="first")
    if "again" in b2mml.Client(lab.server).ids("Equipment"):
        raise Raised("applied again")


def outbox(lab, count):
    if not lab.made:
        silent = lab.stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        lab.flags = "--subscriber", f"http://127.0.0.1:{silent.getsockname()[1]}/"
        lab.restart()
        equipment(lab, "first")
        lab.copy_record("%outbox%", count - 2)
    lab.made = count
    equipment(lab, str(count))
