"""One daisd mirrors another: over DAIS, and over i3X by stream, by sync and in the draft's form."""

import json
import random

import pytest

from harness import BUILDS, DATA, PLANT, Site, frozen, wait_until
from mirrors import (
    COMM_FAILURE,
    CONFIG_ERROR,
    GOOD,
    LAST_KNOWN,
    Upstream,
    configure,
    link,
    sample,
    until_link,
    until_sample,
)
from tcl import watching
from web import Subscription, Web, status_of, vqt

FORMS = ["dais", "stream", "sync", "draft"]
LEVEL = "/plant/up/Tank 1/Level"


def chain(site, form, *files, options=(), **keys):
    source = Upstream(site)
    upstream = source.serve(*(files or PLANT[:2]), *options)
    mirror = site.serve(*configure(site, **source.keys(form), **keys))
    until_link(mirror, "up")
    return source, upstream, mirror


def items(server, under):
    """What a client sees of each item, by its pathname below `under`."""
    found = server.json("find", "--items", "--under", under)
    return {
        item["pathname"]
        .removeprefix(under)
        .replace("~up%3A", "~"): (item["value"], item["opcQuality"])
        for item in found
    }


def agree(upstream, mirror):
    return items(mirror, "/plant/up") == items(upstream, "/plant")


def element(mirror, pathname):
    objects = Web(mirror).get("/objects", includeMetadata="true")
    return next(
        each for each in objects if each["metadata"]["system"]["daisd:pathname"] == pathname
    )


@pytest.mark.parametrize("form", FORMS)
def test_the_model_comes_whole(site, form):
    _, upstream, mirror = chain(site, form, *PLANT[:2], DATA / "grid.xml")
    ours, theirs = items(mirror, "/plant/up"), items(upstream, "/plant")
    tags = [name for name in theirs if name.startswith(("/Tank", "/K", "/Wide", "/Pump"))]
    assert {name: ours.get(name) for name in tags} == {name: theirs[name] for name in tags}
    assert ours["/K%C3%BChler/%E6%B8%A9%E5%BA%A6/engineeringUnit"] == ("°C", GOOD)
    assert set(theirs) <= set(ours) or form != "dais"
    assert mirror.read(LEVEL)["timestamp"] == upstream.read("/plant/Tank 1/Level")["timestamp"]
    assert link(mirror)["lastError"] is None

    level, pump = element(mirror, "/plant/up/Tank%201/Level"), element(mirror, "/plant/up/Pump")
    assert (level["typeElementId"], level["metadata"]["description"]) == (
        "Analog",
        "Level of tank 1",
    )
    assert pump["metadata"]["description"] == "First"
    if form == "dais":
        theirs = element(upstream, "/plant/Pump")["metadata"]["system"]["daisd:resourceId"]
        assert pump["elementId"] == f"up:{theirs}"
    else:
        assert (pump["elementId"], pump["typeElementId"]) == ("up:p1", "up:pump-type")
        assert pump["metadata"]["relationships"]["up:Feeds"] == ["up:Tank 1"]
        assert pump["metadata"]["relationships"]["HasComponent"] == ["up:s1"]
        assert Web(mirror).read("up:p1") == Web(upstream).read("p1")

    def edges(server, top):
        names = {
            each["elementId"]: each["metadata"]["system"]["daisd:pathname"].removeprefix(top)
            for each in Web(server).get("/objects", includeMetadata="true")
        }
        return {
            (names[each["elementId"]], names[other])
            for each in Web(server).get("/objects", includeMetadata="true")
            for kind, others in each["metadata"]["relationships"].items()
            for other in others
            if "." in kind
        }

    assert edges(mirror, "/plant/up") == edges(upstream, "/plant") != set()

    mirror.stop()
    exported = json.loads(site.daisd("export", "--format", "json").stdout)
    assert exported["objects"] == []


@pytest.mark.parametrize("form", FORMS)
def test_values_come_and_writes_go(site, form):
    _, upstream, mirror = chain(site, form)
    web, theirs = Web(mirror), Web(upstream)
    with watching(mirror, "default", LEVEL + "/value") as heard:
        assert heard()[:2] == [5.0, GOOD]
        upstream.dais("write", "/plant/Tank 1/Level", 6.5)
        assert heard()[:2] == [6.5, GOOD]
        for quality, bits in [("Uncertain", 0x156), ("Good", 0x2D8), ("Bad", 0x110)]:
            value = None if quality == "Bad" else 7.5
            theirs.write("Tank 1/Level", {**vqt(value, quality), "opcQuality": bits})
            assert heard()[:2] == [7.5, bits]

    for pathname, value in [
        ("Tank 1/Level", 8.25),
        ("Tank 1/Note", 'Grüße "温度"'),
        ("Tank 1/Open", False),
        ("Wide/Signed", -(2**40)),
        ("Pump/speed", 75),
        ("Pump/motor.current", 4.5),
    ]:
        mirror.dais("write", f"/plant/up/{pathname}", "false" if value is False else value)
        assert sample(upstream, f"/plant/{pathname}") == (value, GOOD)
        assert sample(mirror, f"/plant/up/{pathname}") == (value, GOOD)
    assert theirs.read("p1")["value"] == {
        "running": True,
        "speed": 75,
        "motor": {"current": 4.5},
        "curve": [1, 2.5],
    }
    mirror.dais("write", "/plant/up/Tank 1/Reset", 1)
    wait_until(lambda: "value written" in upstream.dais("events").stdout)

    level = element(mirror, "/plant/up/Tank%201/Level")["elementId"]
    doubtful = {**vqt(3, "Uncertain", 9), "opcQuality": 0x144}
    web.write(level, doubtful)
    assert theirs.read("Tank 1/Level") == web.read(level) == vqt(3, "Uncertain", 9)
    assert sample(upstream, "/plant/Tank 1/Level") == (3, 0x144)
    assert status_of(web.put((level, vqt(1)), what="history")[0]) == 403
    assert "value set to 8.25" in mirror.dais("events").stdout
    assert "value marked bad" in upstream.dais("events").stdout

    # The upstream narrows a range and takes a right away, and the mirror does not know yet.
    upstream.dais(
        "import",
        site.file("narrow.csv", "path,min,max,access\nTank 2/Free,0,2,\nTank 2/Level,0,200,read\n"),
    )
    refused = mirror.dais("write", "/plant/up/Tank 2/Free", 3, status=1).stderr
    assert "the mirror up: " in refused and "3 is outside the range 0 to 2" in refused
    free, other = (
        element(mirror, f"/plant/up/Tank%202/{name}")["elementId"] for name in ("Free", "Level")
    )
    verdicts = web.put((free, vqt(3)), (level, vqt(4)), (other, vqt(5)))
    assert [status_of(verdict) for verdict in verdicts] == [400, 200, 403]
    assert sample(mirror, "/plant/up/Tank 2/Free") == (1.5, GOOD)

    metrics = web.metrics()
    assert metrics['daisd_mirror_up{mirror="up"}'] == 1
    assert metrics['daisd_mirror_changes_total{mirror="up"}'] >= 4
    assert metrics['daisd_mirror_lag_seconds{mirror="up"}'] > 0
    assert "up: up since " in mirror.dais("status").stdout


@pytest.mark.parametrize("form", FORMS)
def test_the_upstream_is_killed_frozen_and_changed(site, form):
    source, upstream, mirror = chain(site, form, timeout=3)
    identity = element(mirror, "/plant/up/Tank%201/Level")
    subscription = Subscription(Web(mirror), identity["elementId"])
    with watching(mirror, "default", LEVEL + "/value") as heard:
        assert heard()[:2] == [5.0, GOOD]

        upstream.kill()
        assert heard()[:2] == [5.0, LAST_KNOWN]
        assert sample(mirror, "/plant/up/Tank 2/Empty") == (0, COMM_FAILURE)
        assert until_link(mirror, "down")["lastError"]
        assert "the write was not sent" in mirror.dais("write", LEVEL, 1, status=1).stderr
        assert status_of(Web(mirror).put((identity["elementId"], vqt(1)))[0]) == 502
        upstream = source.serve()
        assert heard()[:2] == [5.0, GOOD]
        until_link(mirror, "up")

        with frozen(upstream):
            assert "the write was not sent" in mirror.dais("write", LEVEL, 2, status=1).stderr
            assert heard()[:2] == [5.0, LAST_KNOWN]
        assert heard()[:2] == [5.0, GOOD]
        until_link(mirror, "up")
        with frozen(upstream):
            assert heard()[:2] == [5.0, LAST_KNOWN]
        assert heard()[:2] == [5.0, GOOD]
        assert sample(upstream, "/plant/Tank 1/Level") == (5, GOOD)

        with watching(mirror, "default", "/plant/up/Tank 2/Free/value") as other:
            assert other()[:2] == [1.5, GOOD]
            upstream.kill()
            assert heard()[:2] == [5.0, LAST_KNOWN] and other()[1] == LAST_KNOWN
            source.start_afresh()
            tags = "path,type,unit,value\nTank 1/Level,double,ft,9\n"
            tags += "Tank 1/Count,text,,x\nNew/Tag,int,,1\n"
            upstream = source.serve(source.file("changed.csv", tags))
            assert heard()[:2] == [9.0, GOOD] and other()[1] == CONFIG_ERROR
    until_link(mirror, "up")
    upstream.dais("write", "/plant/New/Tag", 2)
    wait_until(lambda: agree(upstream, mirror))
    assert "Pump" not in mirror.dais("types").stdout
    now = element(mirror, "/plant/up/Tank%201/Level")
    assert (
        now["metadata"]["system"]["daisd:resourceId"]
        == identity["metadata"]["system"]["daisd:resourceId"]
    )
    qualities = [each["quality"] for batch in subscription.sync() for each in batch["updates"]]
    assert qualities[0] == "Bad" and qualities.count("Bad") >= 4 and qualities[-1] == "Good"
    messages = [event["message"] for event in mirror.json("events", "/plant/up")]
    assert [text.split(":")[0] for text in messages if "mirror" in text] == [
        *["The mirror up is up", "The mirror up is down"] * 4,
        "The mirror up is up",
    ]


@pytest.mark.parametrize("form", ["dais", "stream"])
def test_the_stored_model_is_served_while_the_upstream_is_down(site, form):
    source, upstream, mirror = chain(site, form)
    mirror.dais("import", site.file("own.csv", "path,value\nup/Tank 2/Mine,7\n"))
    level = element(mirror, "/plant/up/Tank%201/Level")["elementId"]
    mirror.stop()
    upstream.stop()

    forgotten = site.serve()
    assert sample(forgotten, LEVEL) == (5, LAST_KNOWN)
    assert "not in the settings" in link(forgotten)["lastError"]
    forgotten.dais("write", LEVEL, 1, status=1)
    forgotten.dais("write", "/plant/up/Tank 2/Mine", 8)
    forgotten.stop()

    mirror = site.serve("--mirror", f"up={source.url(form)}")
    assert until_link(mirror, "down")["objects"] > 10
    assert sample(mirror, LEVEL) == (5, LAST_KNOWN)
    source.serve()
    until_link(mirror, "up")
    assert [point["quality"] for point in Web(mirror).history(level)] == ["Good", "Bad", "Good"]
    mirror.stop()

    dropped = site.serve("--drop-mirror", "up")
    assert dropped.values() == {"/plant/Mine/value": 8}
    assert dropped.json("status")["mirrors"] == []
    assert "Pump" not in dropped.dais("types").stdout


@pytest.mark.parametrize("form, subtree", [("dais", "/plant/Pump"), ("stream", "p1")])
def test_a_subtree_follows_changes_of_the_model(site, form, subtree):
    _, upstream, mirror = chain(site, form, subtree=subtree, refresh=0.1, writes="no")
    assert [node["label"] for node in mirror.json("ls", "/plant/up")] == ["Pump"]
    assert "read-only" in mirror.dais("write", "/plant/up/Pump/speed", 1, status=1).stderr
    upstream.dais("import", site.file("more.csv", "path,value\nPump/Later,3\nElsewhere,4\n"))
    until_sample(mirror, "/plant/up/Pump/Later", 3)
    upstream.dais("write", "/plant/Pump/Later", 5)
    until_sample(mirror, "/plant/up/Pump/Later", 5)
    assert link(mirror)["objects"] == 3


@pytest.mark.parametrize("form", ["dais", "stream"])
def test_a_missing_subtree_and_too_many_objects_are_named(site, form):
    source = Upstream(site)
    source.serve(*PLANT)
    url = source.url(form)
    text = f"[mirror a]\nurl={url}\nsubtree=/nowhere\n[mirror b]\nurl={url}\nmax-objects=5\n"
    mirror = site.serve("--config", site.file("two.conf", text), "--mirror", f"up={url}")
    assert until_link(mirror, "down", "a")["lastError"] == 'it has no subtree "/nowhere"'
    assert "more than 5 objects" in until_link(mirror, "down", "b")["lastError"]
    until_sample(mirror, LEVEL, 5)


@pytest.mark.parametrize(
    "there, back", [("dais", "dais"), ("stream", "stream"), ("dais", "stream")]
)
def test_two_servers_that_mirror_each_other_stop_growing(site, there, back):
    a, b = Upstream(site, "a"), Upstream(site, "b")
    quick = ["--mirror-refresh", "0.05"]
    first = a.serve(
        *PLANT[:2], *quick, "--mirror", f"up={b.url(there)}", "--mirror", f"me={a.url(back)}"
    )
    second = b.serve(DATA / "alarms.csv", *quick, "--mirror", f"up={a.url(back)}")

    def go_round(mark):
        """A new tag passes through a survey of each mirror, and ends up in these places."""
        first.dais("import", site.file("mark.csv", f"path,value\nMark{mark},1\n"))
        for server, places in [
            (first, {"", "/me", "/up/up", "/me/up/up", "/up/up/me"}),
            (second, {"/up", "/up/me"}),
        ]:
            for old in {0, mark}:
                expected = {f"/plant{place}/Mark{old}" for place in places}
                wait_until(
                    lambda: {node["pathname"] for node in server.json("find", f"*/Mark{old}")}
                    == expected
                )
        return [
            len(Web(each).get(path))
            for each in (first, second)
            for path in ("/objecttypes", "/relationshiptypes")
        ]

    sizes = [go_round(mark) for mark in range(5)]
    assert sizes[2] == sizes[4]
    first.dais("write", "/plant/up/up/Tank 1/Level", 6)
    assert sample(first, "/plant/Tank 1/Level") == (6, GOOD)


@pytest.mark.parametrize("build", ["asan", "tsan"])
def test_final_values_agree_after_random_writes_from_all_sides(tmp_path, build):
    site = Site(BUILDS[build], tmp_path)
    source = Upstream(site)
    names = [f"T{number}" for number in range(40)]
    tags = source.file("tags.csv", "path,value\n" + "".join(f"{name},0\n" for name in names))
    upstream = source.serve(tags, "--subscription-queue", 10, "--durability", "relaxed")
    text = "".join(
        f"[mirror {form}]\n"
        + "".join(f"{key}={value}\n" for key, value in source.keys(form).items())
        for form in FORMS
    )
    mirror = site.serve("--config", site.file("all.conf", text), "--mirror-refresh", 0.2)
    try:
        for form in FORMS:
            until_link(mirror, "up", form)
        web, theirs = Web(mirror), Web(upstream)
        ids = {
            each["metadata"]["system"]["daisd:pathname"]: each["elementId"]
            for each in web.get("/objects", includeMetadata="true")
        }
        chance = random.Random(8)
        for _ in range(60):
            chosen, form = chance.sample(names, chance.randint(1, 40)), chance.choice(
                [None, *FORMS]
            )
            pairs = [
                (ids[f"/plant/{form}/{name}"] if form else name, {"value": chance.random()})
                for name in chosen
            ]
            assert all(verdict["success"] for verdict in (web if form else theirs).put(*pairs))
        expected = {name: theirs.read(name) for name in names}
        for form in FORMS:
            wait_until(
                lambda: {name: web.read(ids[f"/plant/{form}/{name}"]) for name in names} == expected
            )
    finally:
        site.close()


def test_bad_settings_are_refused(site):
    for words, message in [
        (["--mirror", "http://127.0.0.1:1"], "give a name and a URL"),
        (["--mirror", "a:b=http://127.0.0.1:1"], "give a name and a URL"),
        (["--mirror", "a/b=http://127.0.0.1:1"], '"a/b" is not a name for a mirror'),
        (["--mirror", "a=ftp://127.0.0.1:1"], "starts with none of"),
        (["--mirror", "a=opc.tcp://127.0.0.1:1"], "scripts/opcua-gateway"),
        (["--mirror", "a=http://"], "its URL is not"),
        (["--mirror", "a=corbaloc:ssliop:127.0.0.1:1/DAIS"], "needs --iiop-tls"),
    ]:
        assert message in site.daisd("serve", *words, status=2).stderr
    for keys, message in [
        ({"subtree": "x"}, "the mirror up: it has no url"),
        ({"url": "IOR:00", "user": "me"}, "knows us by our address"),
        ({"url": "http://127.0.0.1:1", "user": "me"}, "both user and password-file"),
        ({"url": "http://127.0.0.1:1", "token": "x"}, 'daisd.conf:3: "token" is not a setting'),
        ({"subtre": "x"}, "did you mean subtree?"),
    ]:
        assert message in site.daisd("serve", *configure(site, **keys), status=2).stderr
    taken = site.daisd("serve", *PLANT, "--mirror", "Wide=http://127.0.0.1:1", status=1)
    assert "the plant has a node of that name" in taken.stderr
