"""A system clock that jumps, by ten years either way."""

import datetime
import json
import sqlite3
import subprocess
import time

import pytest

from faults.giop import by_path, NULL_ID, Orb, Raised, Repeat, simple
from faults.machine import DAY, Faults, usage
from harness import DATA, wait_until
from web import Subscription, Web

JUMP = 3650 * DAY
both_ways = pytest.mark.parametrize("jump", [JUMP, -JUMP], ids=["forward", "back"])


@pytest.fixture
def faults(tmp_path):
    return Faults(tmp_path)


def shift_of(timestamp):
    return datetime.datetime.fromisoformat(timestamp).timestamp() - time.time()


@both_ways
def test_a_jump_is_logged_and_ends_nothing(plain_site, faults, jump):
    server = plain_site.serve(DATA / "alarms.csv", **faults.options)
    web = Web(server)
    subscription = Subscription(web, "South/Plain")
    kept = web.connect()
    kept.connect()
    with Orb(server) as orb:
        nodes = orb.call(orb.home("node"), "find_by_parent", NULL_ID, "").key()
        web.write("South/Patient", {"value": 2})
        faults.shift_clock(jump)
        words = f"clock has jumped {'forward' if jump > 0 else 'back'} by {JUMP} s"
        wait_until(lambda: words in server.log)
        # This one's delay is 0.3 s, and the other's an hour.
        web.write("South/Slow", {"value": 2})
        alarms = wait_until(lambda: server.json("alarms"))
        assert [row["source"] for row in alarms] == ["/plant/South/Slow"]
        assert orb.call(nodes, "max_left").number() == 3
    web.write("South/Plain", {"value": 1})
    [update] = subscription.sync()[0]["updates"]
    assert abs(shift_of(update["timestamp"]) - jump) < DAY
    kept.request("GET", "/v1/info")
    assert kept.getresponse().status == 200
    kept.close()
    assert server.log.count("has jumped") == 1


@both_ways
def test_what_is_idle_still_expires(plain_site, faults, jump):
    idle = ["--session-idle", "1", "--subscription-idle", "1", "--http-idle", "1"]
    server = plain_site.serve(*idle, **faults.options)
    web = Web(server)
    Subscription(web)
    silent = web.connect()
    silent.connect()
    with Orb(server) as orb:
        session = orb.session()
        faults.shift_clock(jump)
        counts = ["daisd_sessions", "daisd_i3x_subscriptions"]
        wait_until(lambda: not any(map(web.metrics().get, counts)))
        with pytest.raises(Raised, match="OBJECT_NOT_EXIST"):
            orb.call(session, "_get_status")
    assert silent.sock.recv(1) == b""
    silent.close()


@both_ways
def test_a_replay_and_a_group_keep_their_pace(plain_site, faults, jump):
    rows = "".join(f"2024-01-01T00:00:{i:02}Z,{i}\n" for i in range(60))
    replay = ["--replay", plain_site.file("s.csv", "time,x\n" + rows), "--replay-speed", "50"]
    began = time.monotonic()
    server = plain_site.serve(*replay, **faults.options)
    command = [plain_site.build / "dais", "-s", server.address, "--json", "watch", "/plant/s/x"]
    with subprocess.Popen([*command, "--rate", "100"], stdout=subprocess.PIPE) as watcher:
        heard = [json.loads(watcher.stdout.readline())]
        faults.shift_clock(jump)
        while sum(abs(shift_of(row["timestamp"])) > DAY for row in heard) < 10:
            heard.append(json.loads(watcher.stdout.readline()))
        watcher.terminate()
    points = len(Web(server).history("s/x"))
    seconds = time.monotonic() - began
    assert len(heard) <= 10 * seconds + 2 and points <= 50 * seconds + 2
    assert usage(server)["cpu"] < seconds / 2


@both_ways
def test_the_log_is_in_order_of_time_and_the_alarm_follows_the_last_write(plain_site, faults, jump):
    server = plain_site.serve(DATA / "alarms.csv", **faults.options)
    server.dais("write", "/plant/South/Flow", "5")
    faults.shift_clock(jump)
    server.dais("ack", "/plant/South")
    server.dais("write", "/plant/South/Flow", "50")
    log = [row["state"] for row in server.json("events") if row["space"]]
    raised, later = ["active, unacknowledged"], ["active, acknowledged", "normal"]
    assert log == (raised + later if jump > 0 else later + raised)
    server.kill()
    server = plain_site.serve(**faults.options)
    assert server.json("alarms") == [] and server.read("/plant/South/Flow")["value"] == 50


def count(site, table):
    db = sqlite3.connect(site.db)
    rows = db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
    db.close()
    return rows


def add_history(server, year):
    server.dais("import", server.site.file("s.csv", f"time,x\n{year}-01-01,{year}\n"))


def history(server):
    return [point["value"] for point in Web(server).history("s/x")]


@both_ways
def test_a_jump_ages_neither_history_nor_events(plain_site, faults, jump):
    tags = plain_site.file("t.csv", "tag,type\nt,text\n")
    server = plain_site.serve(tags, "--max-events", "1000", **faults.options)
    web = Web(server)
    add_history(server, 2001)
    faults.shift_clock(jump)
    add_history(server, 2002)
    # Events are trimmed after a tenth of their limit, and history after a fold of 64 MiB.
    for _ in range(3):
        web.put(*[("t", {"value": "x"})] * 100)
    with Orb(server) as orb:
        update = by_path("/plant/t/value"), simple("x" * 10**6)
        assert orb.call(orb.home("simple_io"), "write", Repeat(update, 68)).number() == 0
    wait_until(lambda: count(plain_site, "journal") == 0)
    assert history(server) == [2001, 2002]
    assert len(server.json("events", "--count", "999")) == 369
    server.stop()
    server = plain_site.serve()
    assert history(server) == [2001, 2002]
    assert len(server.json("events", "--count", "999")) == 370


def test_a_start_with_a_clock_that_is_behind_loses_nothing_later(plain_site, faults):
    for year, shift in (2001, 0), (2002, -JUMP), (2003, 0):
        faults.shift_clock(shift)
        server = plain_site.serve(**faults.options)
        add_history(server, year)
        server.stop()
    assert history(plain_site.serve()) == [2001, 2002, 2003]
    assert count(plain_site, "event") == 4


def test_time_that_passes_while_the_server_is_stopped_counts(plain_site, faults):
    server = plain_site.serve()
    add_history(server, 2001)
    add_history(server, 2002)
    server.stop()
    faults.shift_clock(401 * DAY)
    server = plain_site.serve(**faults.options)
    assert history(server) == [2002]  # It is the present value.
    wait_until(lambda: count(plain_site, "event") == 1)
