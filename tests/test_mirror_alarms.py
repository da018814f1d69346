"""Alarms, and their acknowledgement, through a hierarchy of DAIS servers."""

from harness import DATA, frozen, wait_until
from mirrors import Upstream, configure, link, until_link, until_sample
from tcl import combat

FILES = [DATA / "alarms.csv", DATA / "spaces.json"]


def alarms(server, top="/plant"):
    return {
        (
            each["source"].removeprefix(top),
            each["space"].split(":")[-1],
            each["condition"],
            each["state"],
            each["severity"],
            each["message"],
        )
        for each in server.json("alarms")
    }


def until_same(upstream, mirror, count, top="/plant/up"):
    wait_until(lambda: len(found := alarms(upstream)) == count and alarms(mirror, top) == found)


def test_an_outside_client_works_an_alarm_through_a_mirror(site):
    source = Upstream(site)
    upstream = source.serve(*FILES)
    mirror = site.serve("--mirror", f"up={source.url('dais')}")
    until_link(mirror, "up")
    combat("alarms.tcl", mirror.address, "/plant/up/South/Flow", "up:Level")
    assert [event["state"] for event in upstream.json("events") if event["state"]] == [
        "active, unacknowledged",
        "active, acknowledged",
        "normal",
        "disabled",
    ]


def test_alarms_pass_up_two_levels_and_acknowledgements_down(site):
    plant, region = Upstream(site, "plant"), Upstream(site, "region")
    bottom = plant.serve(*FILES)
    bottom.dais("write", "/plant/South/Flow", 5)
    middle = region.serve("--mirror", f"up={plant.url('dais')}")
    until_link(middle, "up")
    top = site.serve("--mirror", f"up={region.url('dais')}")
    until_link(top, "up")
    until_same(bottom, top, 1, "/plant/up/up")
    top.dais("write", "/plant/up/up/North/Tank/Level", 9.5)
    until_same(bottom, top, 3, "/plant/up/up")
    raised = next(event for event in top.json("events") if event["condition"] == "HiHi")
    theirs = next(event for event in bottom.json("events") if event["condition"] == "HiHi")
    assert (raised["value"], raised["timestamp"]) == (9.5, theirs["timestamp"])
    assert (raised["space"], raised["category"]) == ("up:up:Level", "Level")

    (acknowledged,) = top.json("ack", "/plant/up/up/North", "--comment", "Seen")
    assert (
        "/North/Tank/Level",
        "Level",
        "HiHi",
        "active, acknowledged",
        900,
        "Very high",
    ) in alarms(bottom)
    assert bottom.json("events")[-1]["actor"] == acknowledged["actor"] != ""
    bottom.dais("ack", "/plant/South")
    bottom.dais("write", "/plant/North/Tank/Level", 5)
    until_same(bottom, top, 1, "/plant/up/up")

    def story(server):
        events = server.json("events", "--count", 1000)
        return sorted(
            (e["condition"], e["state"])
            for e in events
            if "Tank/Level" in e["source"] and e["state"]
        )

    assert story(top) == story(bottom)


def test_alarms_hold_in_an_outage_and_are_reconciled(site):
    source = Upstream(site)
    upstream = source.serve(*FILES)
    settings = configure(site, url=source.url("dais"), timeout=3)
    mirror = site.serve(*settings)
    until_link(mirror, "up")
    upstream.dais("write", "/plant/South/Flow", 5)
    upstream.dais("write", "/plant/North/Tank/Heat", 90)
    until_same(upstream, mirror, 2)
    held = alarms(mirror)
    with frozen(upstream):
        mirror.dais("ack", "/plant/up", status=1)
        until_link(mirror, "down")
        assert alarms(mirror) == held
    until_link(mirror, "up")
    assert alarms(mirror, "/plant/up") == alarms(upstream) and alarms(mirror) == held

    mirror.kill()
    upstream.dais("ack", "/plant/South")
    upstream.dais("write", "/plant/South/Flow", 50)
    upstream.dais("write", "/plant/North/Tank/Level", 1.5)
    upstream.stop()
    mirror = site.serve(*settings)
    assert alarms(mirror) == held
    upstream = source.serve()
    until_link(mirror, "up")
    assert alarms(mirror, "/plant/up") == alarms(upstream) and len(alarms(upstream)) == 2
    mirror.dais("ack", "/plant/up/North/Tank/Heat")
    until_same(upstream, mirror, 2)

    # A space that is new is learnt from its first event.
    space = {
        "name": "Any",
        "sources": "label = 'Plain'",
        "conditions": [{"name": "On", "logic": "value = 0"}],
    }
    upstream.dais("import", site.file("new.json", {"conditionSpaces": [space]}))
    until_same(upstream, mirror, 3)

    upstream.stop()
    source.start_afresh()
    upstream = source.serve(DATA / "plant.csv")
    until_sample(mirror, "/plant/up/Tank 1/Level", 5)
    assert alarms(mirror) == set()


def test_an_overflow_of_events_is_made_up_for(site):
    source = Upstream(site)
    tags = "path,value,hi\n" + "".join(f"T{number},0,1\n" for number in range(300))
    upstream = source.serve(source.file("tags.csv", tags), "--event-queue", 5)
    mirror = site.serve("--mirror", f"up={source.url('dais')}")
    until_link(mirror, "up")
    upstream.dais("import", source.file("high.csv", tags.replace(",0,1", ",2,1")))
    until_same(upstream, mirror, 300)


def test_an_upstream_that_gives_only_the_role_read(site):
    source = Upstream(site)
    source.serve(
        *FILES,
        source.file("low.csv", "path,value\nSouth/Flow,5\n"),
        "--iiop-allow",
        "read=127.0.0.1",
    )
    mirror = site.serve("--mirror", f"up={source.url('dais')}")
    until_link(mirror, "up")
    assert "the mirror up: " in mirror.dais("write", "/plant/up/South/Flow", 50, status=1).stderr
    mirror.dais("ack", "/plant/up", status=1)
    assert link(mirror)["state"] == "up" and "NO_PERMISSION" in link(mirror)["lastError"]


def test_an_upstream_that_cannot_call_back_is_not_up(site):
    source = Upstream(site)
    source.serve(*FILES)
    closed = Upstream(site, "unused").iiop
    mirror = site.serve(*configure(site, url=source.url("dais"), timeout=2), "--advertise", closed)
    wait_until(lambda: "it does not call back" in mirror.log)
    assert "is up" not in mirror.log
