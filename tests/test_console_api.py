"""The console's files, and its routes under /api."""

import datetime
import math
import random
import re
import subprocess
import uuid

import pytest

from harness import DATA, PLANT, ROOT, wait_until
from web import Web, at, upload, vqt

NOBODY = str(uuid.UUID(int=1))


class Api(Web):
    def __init__(self, server, token=None):
        super().__init__(server, "/api", token and {"Authorization": f"Bearer {token}"})

    def post(self, route, **members):
        return self.call("POST", f"/{route}", members)

    def id(self, pathname):
        return self.post("node", pathname=pathname)["id"]

    def value(self, pathname):
        return self.post("values", ids=[self.id(pathname)])["values"][0]

    def found(self, text, **members):
        return [node["pathname"] for node in self.post("search", filter=text, **members)["nodes"]]


def test_every_file_of_the_page_is_served_as_it_is_under_the_policy(site):
    site.token("read")
    web = Web(site.serve("--tokens", "tokens"), "")
    types = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/"}
    files = {path for path in (ROOT / "console").iterdir() if path.suffix in types}
    assert len(files) > 20
    for path in files - {ROOT / "console/types.js"}:
        with web.open("GET", "/" + path.name.replace("index.html", "")) as answer:
            assert (answer.status, answer.read()) == (200, path.read_bytes()), path
        assert answer.getheader("Content-Type").startswith(types[path.suffix])
        assert answer.getheader("X-Content-Type-Options") == "nosniff"
        policy = dict(
            part.split(maxsplit=1)
            for part in answer.getheader("Content-Security-Policy").split(";")
        )
        assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
        assert set(policy.values()) == {"'none'", "'self'", "'script'"}
    web.call("GET", "/tsconfig.json", status=404)


def test_each_route_has_its_role(site):
    tokens = {role: site.token(role) for role in ("read", "write")}
    server = site.serve("--tokens", "tokens", *PLANT)
    routes = re.findall(r'\{"(GET|POST)", "(.*?)"', (ROOT / "src/console/console.c").read_text())
    assert len(routes) == 13
    level = Api(server, tokens["read"]).id("/plant/Tank 1/Level")
    for method, path in routes:
        body = {"id": level, "ids": [], "filter": "", "alarms": []} if method == "POST" else None
        Api(server).call(method, path, body, 401)
        Api(server, "wrong").call(method, path, body, 401)
        Api(server, tokens["read"]).call(method, path, body, 403 if "ackn" in path else 200)
        Api(server, tokens["write"]).call(method, path, body)
    pulse = Api(server, tokens["read"]).call("GET", "/pulse")
    assert (pulse["caller"], pulse["role"]) == ("read", "read")


def test_bad_input_is_refused_with_its_cause(server):
    api = Api(server)
    level, note, reset = (api.id(f"/plant/Tank 1/{name}") for name in ("Level", "Note", "Reset"))
    alarm = {"source": level, "space": level, "activation": "1-1"}
    for route, body, status, words in [
        ("children", {"id": "x"}, 400, "id must be a ResourceID"),
        ("children", {"id": NOBODY}, 404, NOBODY),
        ("children", {"id": level, "view": "schema"}, 404, "in this view"),
        ("children", {"view": "source:Nobody"}, 404, "no view called"),
        ("children", {"view": 1}, 400, "view must be a string"),
        ("children", {"limit": 1001}, 400, "0 to 1000"),
        ("children", {"offset": -1}, 400, "offset must be"),
        ("children", {"offset": 2**31}, 400, "offset must be"),
        ("children", {"offset": 1.5}, 400, "whole number"),
        ("node", [], 400, "id is required"),
        ("node", {"pathname": ""}, 404, "pathname"),
        ("node", {"pathname": "/plant/%zz/%00"}, 404, "/plant/%zz"),
        ("search", {}, 400, "filter is required"),
        ("search", {"filter": "[a"}, 400, "no closing ]"),
        ("search", {"filter": "x" * 1024}, 400, "1023"),
        ("search", {"filter": "xpath:value >"}, 400, "column 8"),
        ("search", {"filter": "xpath:" + "a" * 4097}, 400, "4096"),
        ("items", {"id": NOBODY}, 404, NOBODY),
        ("values", {"ids": [level] * 1001}, 400, "at most 1000"),
        ("values", {"ids": [level, 7]}, 400, "ids[1]"),
        ("trend", {"id": level, "item": "none"}, 404, 'no item "none"'),
        ("trend", {"id": note}, 400, "neither a number"),
        ("trend", {"id": reset}, 403, "write-only"),
        ("trend", {"id": level, "start": "today"}, 400, "start must be a time"),
        ("trend", {"id": level, "start": at(2), "end": at(1)}, 400, "after end"),
        ("trend", {"id": level, "columns": 0}, 400, "1 to 4000"),
        ("trend", {"id": level, "columns": 4001}, 400, "1 to 4000"),
        ("alarms", {"source": 1}, 400, "source must be"),
        ("alarms/marks", {}, 400, "ids must be an array"),
        ("alarms/acknowledge", {"alarms": [alarm, 1]}, 400, "alarms[1].source is required"),
        ("alarms/acknowledge", {"alarms": [{**alarm, "activation": "1"}]}, 400, "activation"),
        ("alarms/acknowledge", {"alarms": [], "comment": "x" * 8193}, 400, "8192"),
        ("events", {"kind": "gossip"}, 400, "alarm, write or system"),
        ("events", {"before": ""}, 400, "before must be"),
        ("events", {"limit": 0}, 400, "1 to 1000"),
    ]:
        assert words in api.refusal("POST", f"/{route}", body, status), (route, body)
    assert api.post("children", offset=2**31 - 1, limit=1000)["nodes"] == []
    assert api.post("values", ids=[NOBODY])["values"] == [None]
    assert api.post("alarms/marks", ids=[NOBODY])["marks"][0]["count"] == 0
    assert api.post("alarms/acknowledge", alarms=[alarm]) == {"acknowledged": [False]}


def test_an_answer_of_huge_rows_is_refused(plain_site):
    path = ["é" * 1000] * 100
    parents = [None, *map(str, range(100))]
    objects = [
        {
            "elementId": str(i),
            "displayName": name,
            "parentId": parents[i],
            "typeElementId": "Folder",
        }
        for i, name in enumerate(path)
    ]
    objects += [
        {"elementId": f"x{i}", "parentId": "99", "typeElementId": "Text"} for i in range(120)
    ]
    api = Api(plain_site.serve(plain_site.file("deep.json", {"objects": objects})))
    deep = api.id("/plant/" + "/".join(path))
    assert "64 MiB" in api.refusal("POST", "/children", {"id": deep, "limit": 120}, 413)
    assert len(api.post("children", id=deep, limit=2)["nodes"]) == 2


def test_every_view_is_the_tree_that_dais_clients_see(server):
    api = Api(server)
    views = api.call("GET", "/views")["views"]
    assert views == server.dais("views").stdout.split() and len(views) > 2
    for view in views:
        seen, waiting = {}, [None]
        while waiting:
            parent = waiting.pop()
            total = api.post("children", view=view, id=parent, limit=0)["total"]
            for offset in range(0, total, 7):
                page = api.post("children", view=view, id=parent, offset=offset, limit=7)
                for place, node in enumerate(page["nodes"], offset):
                    seen[node["pathname"]] = node["id"]
                    waiting += [node["id"]] * (node["children"] > 0)
                    detail = api.post("node", view=view, pathname=node["pathname"])
                    assert (detail["id"], detail["trail"][-1]["place"]) == (node["id"], place)
                    api.post("items", id=node["id"])
        expected = server.json("--view", view, "find")
        assert seen == {node["pathname"]: node["id"] for node in expected}


def test_search_by_pattern_and_by_expression(server):
    api = Api(server)
    levels = ["/plant/Tank%201/Level", "/plant/Tank%202/Level"]
    assert api.found("/plant/Tank #/L*") == levels
    assert api.found("xpath:engineeringUnit = 'm' and value > 50") == levels[1:]
    assert api.found("/plant/*/Level", offset=1) == levels[1:]
    assert api.post("search", filter="/plant/*/Level", limit=0) == {"total": 2, "nodes": []}


def test_values_are_exact_text(server):
    api, web = Api(server), Web(server)
    for path, text in [
        ("Wide/Huge", str(2**64 - 1)),
        ("Wide/Signed", str(-(2**63))),
        ("Tank 2/Free", "NaN"),
        ("Tank 2/Free", "0.30000000000000004"),
    ]:
        server.dais("write", "--", f"/plant/{path}", text)
        assert api.value(f"/plant/{path}")["value"] == text
    web.write("Tank 1/Reset", vqt(42))
    assert api.value("/plant/Tank 1/Reset")["value"] is None
    assert api.value("/plant/Tank 2/Empty")["quality"] == "no data"
    web.write("Tank 1/Level", vqt(None, "Bad", 7))
    level = api.value("/plant/Tank 1/Level")
    assert [level[key] for key in ("value", "unit", "quality", "time")] == [
        *("5", "m", "bad (last known)", at(7))
    ]
    web.write("Tank 1/Note", vqt("€" * 2000))
    note = api.value("/plant/Tank 1/Note")
    assert (note["value"], note["fullSize"]) == ("€" * 1365, 6000)


def test_a_node_has_its_names_links_and_fields(site):
    works = ROOT / "examples/waterworks"
    api = Api(site.serve(works / "tags.csv", works / "model.json", works / "registry.xml"))
    pump = api.post("node", view="source:EMS", pathname="/WW/WW_HLP1")
    assert (pump["elementId"], pump["id"]) == ("P-510", api.id("/plant/High lift/P-510"))
    names = {name["source"]: name["idInSource"] for name in pump["names"]}
    assert names == {"daisd": "P-510", "EMS": "WW_HLP1", "Maintenance": "10002051"}
    assert {(link["relationship"], link["label"]) for link in pump["links"]} == {
        ("FedBy", "Clearwell"),
        ("HasComponent", "XV-511"),
    }
    fields = {field["item"]: field for field in pump["fields"]}
    assert fields["motor.current"]["members"] == ["motor", "current"]
    assert fields["mode"]["choices"] == ["duty", "standby", "off"]
    entry = api.post("node", id=pump["names"][0]["id"])
    assert len(entry["names"]) == 2 and entry["fields"] == []
    assert [link["id"] for link in entry["links"]] == [pump["id"]]
    assert api.post("node", pathname="/plant/Intake/LT-101")["fields"] == []


def stamp(second):
    time = datetime.datetime(2024, 1, 1) + datetime.timedelta(seconds=second)
    return time.isoformat() + "Z"


@pytest.mark.parametrize("seed", range(2))
def test_a_trend_keeps_the_extremes_of_every_column(site, seed):
    chance = random.Random(seed)
    values = {s: chance.randrange(-999, 999) for s in sorted(chance.sample(range(9000), 3000))}
    rows = "".join(f"{stamp(second)},{value}\n" for second, value in values.items())
    server = site.serve(site.file("s.csv", "time,x\n" + rows))
    api = Api(server)
    node, seconds = api.id("/plant/s/x"), {stamp(second): second for second in values}
    for _ in range(20):
        start, width, columns = chance.randrange(50, 4000), *chance.choices(range(1, 70), k=2)
        span = {"start": stamp(start), "end": stamp(start + width * columns - 0.001)}
        samples = api.post("trend", id=node, columns=columns, **span)["samples"]
        kept = {seconds[sample["time"]]: float(sample["value"]) for sample in samples}
        assert list(kept) == sorted(kept) and kept.items() <= values.items()
        assert len(kept) <= 1 + 4 * columns
        assert next(iter(kept)) == max(second for second in values if second < start)
        for left in range(start, start + width * columns, width):
            every, some = (
                [of[second] for second in range(left, left + width) if second in of] or [math.inf]
                for of in (values, kept)
            )
            assert (min(some), max(some)) == (min(every), max(every))
            assert (some[0], some[-1]) == (every[0], every[-1])
    Web(server).write("s/x", {"value": None, "quality": "Bad", "timestamp": stamp(99.5)}, "history")
    whole = api.post("trend", id=node, columns=1)["samples"]
    assert whole[0]["time"] == stamp(min(values))
    assert [sample["time"] for sample in whole if sample["value"] is None] == [
        "2024-01-01T00:01:39.5Z"
    ]


def test_a_trend_reads_a_long_history_to_its_end(plain_site):
    spikes = {199_999: 7, 200_000: -8, 400_001: 9}
    rows = "".join(f"{stamp(second)},{spikes.get(second, 0)}\n" for second in range(400_003))
    api = Api(plain_site.serve(plain_site.file("s.csv", "time,x\n" + rows)))
    trend = api.post("trend", id=api.id("/plant/s/x"), end=stamp(400_002), columns=10)
    assert {s["time"]: float(s["value"]) for s in trend["samples"] if s["value"] != "0"} == {
        stamp(second): value for second, value in spikes.items()
    }
    assert not trend["cut"] and len(trend["samples"]) < 30


def test_alarms_are_listed_marked_and_acknowledged_durably(site):
    token = site.token("write")
    server = site.serve("--tokens", "tokens", DATA / "alarms.csv")
    api = Api(server, token)

    def listed(count):
        wait_until(lambda: api.post("alarms")["total"] == count)
        return api.post("alarms")["alarms"]

    before = api.call("GET", "/pulse")
    server.dais("write", "/plant/North/Tank/Level", "8.5")
    (early,) = listed(1)
    server.dais("write", "/plant/North/Tank/Level", "9.5")
    server.dais("write", "/plant/South/Flow", "5")
    level, flow = listed(2)
    assert (level["condition"], flow["condition"]) == ("HiHi", "Lo")
    after = api.call("GET", "/pulse")
    assert after["alarms"] > before["alarms"] and after["model"] == before["model"]

    answer = api.post("alarms/acknowledge", alarms=[early])
    assert answer == {"acknowledged": [False]}, "it has become worse since it was seen"
    assert api.post("alarms/acknowledge", alarms=[level], comment="on it")["acknowledged"] == [True]
    ids = [api.id(path) for path in ("/plant", "/plant/North", "/plant/South/Plain")]
    marks = [tuple(mark.values()) for mark in api.post("alarms/marks", ids=ids)["marks"]]
    assert marks == [(2, 1, 900), (1, 0, 900), (0, 0, 0)]
    assert api.post("alarms", source=flow["source"])["alarms"] == [flow]
    assert api.post("alarms", limit=1)["alarms"] == [flow]

    server.kill()
    (kept,) = Api(site.serve()).post("alarms", offset=1)["alarms"]
    assert (kept["acknowledged"], kept["actor"], kept["comment"]) == (True, "write", "on it")


def test_the_log_is_read_in_pages_and_by_kind(site):
    server = site.serve(DATA / "alarms.csv")
    api, web = Api(server), Web(server)
    for value in (5, 50, 6, 7, 60):
        web.write("South/Flow", {"value": value})
    wait_until(lambda: len(api.post("events")["events"]) == 10)
    log = api.post("events")["events"]
    assert [event["message"] for event in log[::-1]] == [
        event["message"] for event in server.json("events")
    ]
    for kind, limit in [(None, 3), (None, 10), ("alarm", 1), ("write", 2), ("system", 5)]:
        pages = [api.post("events", kind=kind, limit=limit)]
        while "next" in pages[-1]:
            pages.append(api.post("events", kind=kind, limit=limit, before=pages[-1]["next"]))
        found = [event for page in pages for event in page["events"]]
        assert found and found == [event for event in log if kind in (None, event["kind"])]


def test_status_follows_sessions_and_the_pulse_follows_imports(site, server):
    api = Api(server)
    assert api.call("GET", "/status") == {"sessions": [], "mirrors": []}
    command = [site.build / "dais", "--server", server.address, "watch", "/plant/Tank 1/Count"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as watcher:
        watcher.stdout.readline()
        sessions = api.call("GET", "/status")["sessions"]
        watcher.terminate()
    (group,) = sessions[0]["groups"]
    assert (group["entries"], group["active"], group["connected"]) == (1, True, True)
    assert sessions[0]["lastCallback"] and sessions[0]["role"] == "admin"
    wait_until(lambda: api.call("GET", "/status")["sessions"] == [])
    before = api.call("GET", "/pulse")["model"]
    upload(server, {"t.csv": "tag\nx\n"})
    assert api.call("GET", "/pulse")["model"] > before
