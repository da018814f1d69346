"""Looking after a server: metrics, imports while serving, backups and the JSON export."""

import json
import os

import pytest

from harness import DATA, free_port, PLANT, ROOT
from web import Subscription, upload, vqt, Web


def test_metrics_count(server):
    web = Web(server)
    Subscription(web, "s1")
    before = web.metrics()
    web.write("s1", vqt(1))
    web.call("GET", "/nowhere", status=404)
    after = web.metrics()
    grown = {name: after[name] - before[name] for name in after}
    assert grown["daisd_commits_total"] == grown["daisd_i3x_queued"] == 1
    assert (grown["daisd_http_requests_total"], grown["daisd_http_failures_total"]) == (3, 1)
    assert grown["daisd_commit_seconds_total"] > 0 and after["daisd_i3x_subscriptions"] == 1


def test_an_import_into_the_running_server_is_seen_by_both_faces(server):
    web = Web(server)
    subscription = Subscription(web, "p1", maxDepth=0)
    part = {"elementId": "s2", "typeElementId": "sensor-type", "value": 7}
    model = json.dumps({"objects": [{**part, "relationships": {"ComponentOf": "p1"}}]})
    answer = upload(server, {"t.csv": "tag,value\nx,3\n", "m.json": model}, under="New")
    assert len(answer["result"]["imported"]) == 2
    assert server.read("/plant/New/x")["value"] == web.read("New/x")["value"] == 3
    web.write("s2", vqt(8))
    assert [update["value"] for update in subscription.sync()[0]["updates"]] == [7, 8]


def test_a_failed_import_changes_nothing(server):
    before = server.values()
    answer = upload(server, {"a.csv": "tag\nx\n", "b.csv": "tag,max\ny,many\n"}, 400)
    assert "b.csv:2:" in answer["responseDetail"]["detail"]
    upload(server, {"m.json": '{"objects": [{"elementId": "a", "typeElementId": "b"}]}'}, 400)
    upload(server, {"a.csv": ""}, 400)
    upload(server, {"a.csv": "tag\nx\n"}, 400, timezone="Mars/Olympus")
    raw = {"files": [{"name": "a.csv", "base64": "tag,unit\n"}]}
    assert "base64" in Web(server, "/admin").refusal("POST", "/import", raw, 400)
    assert server.values() == before


def test_the_import_command_sends_files_to_a_server(site):
    secret = site.daisd("token", "--tokens", "tokens", "add", "ops", "admin").stdout.strip()
    server = site.serve("--tokens", "tokens", "--max-body", "100000")
    with_token = {**os.environ, "DAIS_TOKEN": secret}

    def send(*arguments, url=server.url, env=with_token, status=1):
        return site.daisd("import", "--server", url, *arguments, env=env, status=status).stderr

    series = site.file("Süd.csv", "time;x\n01.02.2024 10:00;1,5\n".encode("utf-16"))
    assert "DAIS_TOKEN" in send(series, env=None)
    assert "b.csv:2:" in send(series, site.file("b.csv", "tag,max\ny,many\n"))
    assert "--max-body" in send(site.file("big.csv", "tag\n" * 1_000_000))
    assert "missing.csv" in send("missing.csv")
    assert "connect" in send(series, url=f"http://127.0.0.1:{free_port()}")
    assert server.values() == {}
    assert "imported" in send(series, "--date-order", "dmy", "--under", "A", status=0)
    row = server.read("/plant/A/Süd/x")
    assert (row["value"], row["timestamp"]) == (1.5, "2024-02-01T10:00:00Z")


def test_a_backup_while_serving(site, server):
    web = Web(server)
    web.put(("s1", vqt(1, second=1)), ("s1", vqt(2, second=2)))
    site.daisd("backup", "it's a copy.db")
    web.write("s1", vqt(3, second=3))
    assert "overwrites nothing" in site.daisd("backup", site.db, status=1).stderr
    assert "No such file" in site.daisd("backup", "no/where.db", status=1).stderr
    copy = Web(site.serve("--db", "it's a copy.db"))
    assert copy.history("s1") == [vqt(1, second=1), vqt(2, second=2)]
    assert copy.get("/objects") == web.get("/objects")


def test_the_json_export_imports_back(site):
    def snapshot(server):
        web = Web(server)
        objects = {o["elementId"]: o for o in web.get("/objects", includeMetadata="true")}
        for element in objects.values():
            element["related"] = {
                link: sorted(others)
                for link, others in element["metadata"].pop("relationships").items()
            }
        types = sorted(web.get("/objecttypes") + web.get("/relationshiptypes"), key=str)
        return objects, types, web.get("/namespaces"), server.values()

    tags = site.file("t.csv", "path,type,value\nTank 1/On,boolean,true\nTank 1/x,double,0.1\n")
    server = site.serve(tags, PLANT[1])
    Web(server).write("p2", vqt({"running": False, "more": [1]}))
    before = snapshot(server)
    server.stop()
    exported = site.daisd("export", "--format", "json")
    assert exported.stderr == ""
    copy = site.serve("--db", "copy.db", site.file("all.json", exported.stdout))
    assert snapshot(copy) == before
    copy.stop()
    assert site.daisd("export", "--db", "copy.db", "--format", "json").stdout == exported.stdout


def test_the_json_export_holds_tags_grids_and_registries(site):
    example = ROOT / "examples/waterworks"
    site.daisd("import", *PLANT, DATA / "grid.xml", example / "tags.csv", example / "model.json")
    site.daisd(
        "import",
        "--db",
        "copy.db",
        site.file("all.json", site.daisd("export", "--format", "json").stdout),
    )

    def snapshot(*flags):
        registry = site.daisd("export", "--format", "cir", *flags).stdout
        server = site.serve(*flags)
        items = [{**item, "timestamp": None} for item in server.json("find", "--items")]
        return registry, items, server.json("find"), server.json("--view", "schema", "find")

    assert snapshot("--db", "copy.db") == snapshot()


@pytest.mark.parametrize(
    "model, words",
    [
        (
            {
                "objects": [
                    {"elementId": "a", "items": [{"name": "x", "type": "int", "value": "1.5"}]}
                ]
            },
            "not of type int",
        ),
        (
            {
                "objects": [
                    {"elementId": "a", "items": [{"name": "x", "type": "int", "access": "all"}]}
                ]
            },
            'access "all"',
        ),
        (
            {
                "objects": [
                    {"elementId": "a", "items": [{"name": "x", "type": "int", "standard": True}]}
                ]
            },
            "no standard",
        ),
        (
            {
                "classes": [
                    {
                        "namespaceUri": "urn:a",
                        "name": "A",
                        "properties": [{"name": "x", "type": "y"}],
                    }
                ]
            },
            '"y"',
        ),
        ({"registries": [{"ID": 1}]}, "the Registry"),
        (
            {
                "registries": [
                    {
                        "ID": "R",
                        "Category": [
                            {"ID": "C", "CategorySourceID": "S", "Entry": [{"IDInSource": "e"}]}
                        ],
                    }
                ]
            },
            'the Entry "e"',
        ),
    ],
)
def test_bad_extras_in_model_json_are_refused(site, model, words):
    assert words in site.daisd("import", site.file("m.json", model), status=1).stderr


def test_the_json_export_warns_of_isa95_objects(site):
    pump = '<Equipment xmlns="http://www.mesa.org/xml/B2MML-V0600"><ID>P1</ID></Equipment>'
    site.daisd("import", site.file("pump.xml", pump))
    assert "ISA-95 objects, and 1 are left out" in site.daisd("export", "--format", "json").stderr
