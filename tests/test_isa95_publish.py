"""SYNC messages to subscribers."""

import http.server
import threading

import pytest
from lxml import etree

from b2mml import NAMESPACES, Client, local, prop, schemas, tag, texts
from harness import Site, free_port, wait_until


@pytest.fixture
def listener():
    """A subscriber that answers with the `statuses` given, and then with 204."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            root = etree.fromstring(self.rfile.read(int(self.headers["Content-Length"])))
            server.heard.append(root)
            self.send_response(server.statuses.pop(0) if server.statuses else 204)
            self.end_headers()

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.heard, server.statuses = [], []
        server.url = f"http://127.0.0.1:{server.server_port}/in"
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def summary(root):
    action = root.find(".//{*}ActionExpression").get("actionCode")
    return local(root), action, *texts(root, "DataArea/Person/ID")


def test_a_subscriber_hears_what_it_asked_for_in_order(site, listener):
    listener.statuses = [503, 204, 400]
    options = f"{listener.url} name=MES nouns=Person id=P* version=V05"
    server = site.serve("--subscriber", options, "--logical-id", "plant")
    client = Client(server)
    client.send("PROCESS", "Person", tag("Person", ID=r"P\*"), tag("Person", ID="Q"))
    client.send("PROCESS", "Equipment", tag("Equipment", ID="P2"))
    client.send("PROCESS", "Person", tag("Person", ID="P3"), sender="MES")
    for _ in range(2):
        client.send("CHANGE", "Person", tag("Person", ID="P3", Description="new"))
    client.send("CANCEL", "Person", tag("Person", ID="*"))
    wait_until(lambda: len(listener.heard) >= 4)
    assert [summary(root) for root in listener.heard] == [
        ("SyncPerson", "Add", r"P\*"),
        ("SyncPerson", "Add", r"P\*"),
        ("SyncPerson", "Change", "P3"),
        ("SyncPerson", "Delete", r"P\*", "P3"),
    ]
    first, again = [texts(root, "ApplicationArea/BODID") for root in listener.heard[:2]]
    assert first == again
    assert etree.QName(listener.heard[0]).namespace == NAMESPACES["V05"]
    assert texts(listener.heard[0], "ApplicationArea/Sender/LogicalID") == ["plant"]
    assert "refused a message, which is dropped" in server.log


@pytest.mark.parametrize("version", ["V0401", "V0700"])
def test_messages_are_valid_and_remove_no_more_than_was_removed(site, listener, version):
    known = schemas(version)
    client = Client(site.serve("--subscriber", f"{listener.url} version={version}"))

    def person(*parts):
        return tag("Person", prop("PersonProperty", "a", *parts), ID="P")

    client.send("PROCESS", "Person", person("1", prop("PersonProperty", "b", "2")))
    client.send("CHANGE", "Person", person("3"))
    client.send("CANCEL", "Person", person(None, prop("PersonProperty", "b")))
    client.send("PROCESS", "Person", tag("Person", ID="last"))
    wait_until(lambda: listener.heard and summary(listener.heard[-1])[2] == "last")
    # V0401 has no nested properties, and so no way to remove one.
    removal = ["Delete"] if version == "V0700" else []
    assert [summary(root)[1] for root in listener.heard] == ["Add", "Change", *removal, "Add"]
    assert [error for root in listener.heard for error in known.errors(root)] == []


@pytest.mark.parametrize(
    "text, reason",
    [
        ("ftp://127.0.0.1/", "http://"),
        ("http://127.0.0.1/ colour=red", "colour=red"),
        ("http://127.0.0.1/ version=V9", "V9"),
        ("http://127.0.0.1/ nouns=JobList version=V05", '"JobList" is not a noun'),
    ],
)
def test_bad_subscribers(site, text, reason):
    assert reason in site.daisd("serve", "--subscriber", text, status=2).stderr


def test_two_daemons_end_up_equal_though_both_are_killed(site):
    (site.folder / "copy").mkdir()
    other = Site(site.build, site.folder / "copy")
    address = f"127.0.0.1:{free_port()}"
    flags = "--subscriber", f"http://{address}/isa95"

    def work(server, turn):
        client, name = Client(server), f"L{turn}"
        sublots = [tag("MaterialSubLot", ID=f"{name}.{i}", Status="New") for i in range(3)]
        values = [prop("MaterialLotProperty", key, "1") for key in "ab"]
        lot = tag("MaterialLot", *sublots, *values, ID=name, MaterialDefinitionID="D")
        client.send("PROCESS", "MaterialLot", lot)
        client.send(
            "SYNC", "MaterialDefinition", tag("MaterialDefinition", ID="D", Description=name)
        )
        for count in range(10):
            value = prop("MaterialLotProperty", "a", str(count))
            client.send("CHANGE", "MaterialLot", tag("MaterialLot", value, ID=name))
        gone = prop("MaterialLotProperty", "b"), tag("MaterialSubLot", ID="*.1")
        client.send("CANCEL", "MaterialLot", tag("MaterialLot", *gone, ID="*"))
        client.send("PROCESS", "WorkCapability", tag("WorkCapability", Reason=name))
        client.send("CHANGE", "WorkCapability", tag("WorkCapability", ID="*", Description=name))

    def contents(server):
        nouns = "MaterialLot", "MaterialSubLot", "MaterialDefinition", "WorkCapability"
        return [etree.tostring(hit) for noun in nouns for hit in Client(server).get(noun)]

    try:
        source, copy = site.serve(*flags), other.serve("--http", address)
        work(source, 1)
        copy.kill()
        work(source, 2)
        source.kill()
        copy, source = other.serve("--http", address), site.serve(*flags)
        work(source, 3)
        source.kill()
        source = site.serve(*flags)
        expected = contents(source)
        assert len(expected) == 3 + 6 + 1 + 3
        wait_until(lambda: contents(copy) == expected)
        assert copy.values("/isa95") == source.values("/isa95")
        assert not any("refused a message" in server.log for server in site.servers)
    finally:
        other.close()
