"""What the soak does. A workload yields after each round, and checks the answers that it gets.

Whatever one makes it also removes, or makes again under the same name, so the model stays one size.
"""

import datetime
import itertools
import json
import socket
import subprocess

import b2mml
import cir
from faults.giop import by_path, group_entry, group_state, Message, NULL_ID, Orb, simple, wide
from harness import ROOT, wait_until
from web import ALWAYS, Subscription, updates, upload, Web

EXAMPLE = ROOT / "examples/waterworks"
BULK = [f"Bulk/T{i}" for i in range(200)]
PATHS = [f"/plant/{tag}/value" for tag in BULK]
OWN = ["Watched", "Streamed", "Synced", "Alarmed", "Shown", "Through"]
MIRRORED = ["/plant/web/Own/Through/value", "/plant/orb/Own/Through/value"]


class Plant:
    def __init__(self, site):
        rows = [f"{tag},0," for tag in BULK] + [f"Own/{tag},0,1e12" for tag in OWN]
        tags = site.file("soak.csv", "\n".join(["tag,value,hi", *rows]))
        files = [EXAMPLE / name for name in ("tags.csv", "model.json", "registry.xml")]
        replay = ["--replay", EXAMPLE / "Intake.csv", "--replay-speed", "10"]
        brief = ["--session-idle", "30", "--subscription-idle", "20", "--iterator-idle", "10"]
        self.server = site.serve(*files, tags, *replay, *brief, "--max-events", "20000")
        self.web = Web(self.server)
        links = ["--mirror", f"web={self.server.url}", "--mirror", f"orb={self.server.address}"]
        self.mirror = site.serve("--db", "mirror.db", *links, "--mirror-refresh", "10")
        self.servers = {"server": self.server, "mirror": self.mirror}
        wait_until(lambda: self.mirror.dais("read", *MIRRORED, status=None).returncode == 0)


def laps():
    return itertools.count(1)


def lately():
    start = datetime.datetime.now(datetime.timezone.utc) - datetime.timedelta(seconds=5)
    return {**ALWAYS, "startTime": start.isoformat()}


def dais_reads_and_writes(plant):
    with Orb(plant.server) as orb:
        home = orb.home("simple_io")
        for lap in laps():
            writes = [(by_path(path), simple(float(lap))) for path in PATHS[:120]]
            assert orb.call(home, "write", writes).number() == 0
            assert orb.call(home, "read", 0, [by_path(path) for path in PATHS]).number() == 200
            yield


def dais_sessions(plant):
    """One in ten is left for the server to end, with all that it holds."""
    for lap in laps():
        with Orb(plant.server) as orb:
            session = orb.session()
            groups = orb.call(session, "_get_group_home").key()
            group = orb.call(groups, "create_group", group_state(active=True)).key()
            made = orb.call(group, "create_entries", [group_entry(path) for path in PATHS[:20]])
            assert made.number() == 20
            assert orb.call(group, "sync_read", 0, [wide(made.number("Q"))]).number() == 1
            nodes = orb.call(session, "_get_node_home").key()
            found = orb.call(nodes, "find_by_type", NULL_ID, "xpath:value > 1", []).key()
            orb.call(found, "next_n", 50)
            orb.call(b"DAFIdentifiers", "get_resource_ids", ["daisd:/plant/Intake"])
            if lap % 10:
                orb.call(session, "destroy")
        yield


def dais_callbacks(plant):
    command = [plant.server.site.build / "dais", "-s", plant.server.address, "--json", "watch"]
    with subprocess.Popen([*command, "/plant/Own/Watched"], stdout=subprocess.PIPE) as watcher:
        try:
            for lap in laps():
                plant.web.write("Own/Watched", {"value": lap})
                while json.loads(watcher.stdout.readline())["value"] != lap:
                    continue
                yield
        finally:
            watcher.terminate()


def dais_alarms(plant):
    server = plant.server
    while True:
        plant.web.write("Own/Alarmed", {"value": 2e12})
        [alarm] = server.json("ack", "/plant/Own/Alarmed", "--comment", "Seen")
        assert alarm["state"] == "active, acknowledged"
        plant.web.write("Own/Alarmed", {"value": 0})
        assert server.json("events", "--count", "20")
        yield


def i3x_values(plant):
    for lap in laps():
        assert all(i["success"] for i in plant.web.put(*[(t, {"value": lap}) for t in BULK[-5:]]))
        assert plant.web.bulk("/objects/value", BULK)[-1]["result"]["value"] == lap
        assert plant.web.one("/objects/value", "P-510", maxDepth=0)["components"]
        yield


def i3x_history_and_model(plant):
    while True:
        assert plant.web.one("/objects/history", "Intake/LT-101", **lately())["values"]
        assert len(plant.web.get("/objects")) > 200 and plant.web.get("/objecttypes")
        assert plant.web.one("/objects/related", "P-510")
        yield


def i3x_streams(plant):
    """One subscription in ten is left to expire."""
    for lap in laps():
        subscription = Subscription(plant.web, "Own/Streamed")
        with subscription.stream() as stream:
            plant.web.write("Own/Streamed", {"value": lap})
            assert updates(stream, 1)[0]["value"] == lap
        if lap % 10:
            assert subscription.manage("delete")["success"]
        yield


def i3x_sync(plant):
    subscription, last = Subscription(plant.web, "Own/Synced", "Intake/LT-101", *BULK[:10]), None
    for lap in laps():
        plant.web.write("Own/Synced", {"value": lap})
        batches = subscription.sync(last)
        changes = [change for batch in batches for change in batch["updates"]]
        assert [c["value"] for c in changes if c["elementId"] == "Own/Synced"] == [lap]
        last = batches[-1]["sequenceNumber"]
        yield


def cir_registry(plant):
    server, named = plant.server, cir.xml(Filter=cir.xml(RegistryFilter=cir.xml(ID="Soak")))
    for lap in laps():
        names = cir.entry("EMS", f"N{lap}", lap, Colour="red"), cir.entry("daisd", BULK[0], lap)
        cir.create(server, *names, registry="Soak")
        assert f"Soak/C/EMS/N{lap}" in cir.rows(cir.call(server, "GetRegistry", named))
        reply = cir.call(server, "DeleteRegistry", cir.xml(RegistryID="Soak"))
        assert reply.tag.endswith("Response")
        yield


def isa95_transactions(plant):
    """With no BODID, for the last 100,000 of those are kept by design."""
    erp = b2mml.Client(plant.server)
    for lap in laps():
        flow = b2mml.prop("EquipmentProperty", "Flow", str(lap), kind="double")
        erp.send("PROCESS", "Equipment", b2mml.tag("Equipment", flow, ID=f"E{lap}"))
        assert erp.ids("Equipment") == [f"E{lap}"]
        erp.send("CANCEL", "Equipment", b2mml.tag("Equipment", ID=f"E{lap}"))
        yield


def imports_and_metrics(plant):
    for lap in laps():
        rows = "".join(f"Imported/T{i},Lap {lap}\n" for i in range(50))
        upload(plant.server, {"more.csv": "tag,description\n" + rows})
        assert plant.web.metrics()["daisd_commit_failures_total"] == 0
        yield


def console(plant):
    api, page = Web(plant.server, "/api"), Web(plant.server, "")
    shown = {"source": api.call("POST", "/node", {"pathname": "/plant/Own/Shown"})["id"]}
    while True:
        with page.open("GET", "/") as response:
            assert response.status == 200 and response.read()
        for path in "/pulse", "/status", "/views":
            api.call("GET", path)
        node = api.call("POST", "/node", {"pathname": "/plant/Intake/LT-101"})["id"]
        assert api.call("POST", "/search", {"filter": "xpath:value > 1"})["nodes"]
        for path in "/children", "/items", "/values", "/alarms/marks", "/alarms", "/events":
            api.call("POST", path, {"id": node, "ids": [node]})
        api.call("POST", "/trend", {"id": node, "start": lately()["startTime"]})
        plant.web.write("Own/Shown", {"value": 2e12})
        mine = wait_until(lambda: api.call("POST", "/alarms", shown)["alarms"])
        assert api.call("POST", "/alarms/acknowledge", {"alarms": mine})["acknowledged"] == [True]
        plant.web.write("Own/Shown", {"value": 0})
        wait_until(lambda: not api.call("POST", "/alarms", shown)["alarms"])
        yield


def mirrors(plant):
    """A write goes upstream through one mirror, and comes back through the other."""
    with Orb(plant.mirror) as orb:
        home = orb.home("simple_io")

        def value(pathname):
            reply = orb.call(home, "read", 0, [by_path(pathname)])
            assert (reply.number(), reply.number("h")) == (1, 7)  # One item, a double.
            return reply.number("d")

        for lap in laps():
            update = by_path(MIRRORED[lap % 2]), simple(float(lap))
            errors = orb.call(home, "write", [update])
            assert errors.number() == 0, errors.errors()
            wait_until(lambda: value(MIRRORED[1 - lap % 2]) == lap)
            assert Web(plant.mirror).one("/objects/history", "web:Own/Through", **lately())
            yield


def bad_requests(plant):
    while True:
        plant.web.call("POST", "/objects/value", b'{"elementIds": [', 400)
        upload(plant.server, {"bad.csv": "tag,max\nx,lots\n"}, 400)
        assert cir.post(plant.server, "<broken")[0] >= 400
        assert b2mml.Client(plant.server).post("<broken").status == 400
        with socket.create_connection(("127.0.0.1", plant.server.port)) as peer:
            peer.sendall(Message(b"DAIS", "_is_a").string("x" * 50_000).framed()[:30_000])
        yield


# The most rounds a second.
RATES = {
    dais_reads_and_writes: 10,
    dais_sessions: 5,
    dais_callbacks: 5,
    dais_alarms: 0.5,
    i3x_values: 10,
    i3x_history_and_model: 1,
    i3x_streams: 3,
    i3x_sync: 5,
    cir_registry: 2,
    isa95_transactions: 2,
    imports_and_metrics: 0.5,
    console: 1,
    mirrors: 2,
    bad_requests: 2,
}
