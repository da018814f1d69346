"""A full disk, a read-only folder, and stores that are damaged or too new."""

import os
import pathlib
import random
import resource
import shutil
import sqlite3
import tempfile

import pytest

import b2mml
import cir
from faults.giop import group_state, Orb, Raised
from faults.machine import Faults, limited
from harness import BUILDS, DATA, PLANT, Site, wait_until
from mirrors import until_link
from web import ALWAYS, at, upload, vqt, Web

FULL = "disk is full"
LEVEL = "Tank 1/Level"


@pytest.fixture
def faults(tmp_path):
    return Faults(tmp_path)


def values(web, element):
    return [point["value"] for point in web.history(element)]


def files(site):
    """Stores and copies, and any log with something in it."""
    found = [path for path in site.folder.glob("*.db*") if not path.name.endswith("-shm")]
    contents = {path.name: path.read_bytes() for path in found}
    return {name: data for name, data in contents.items() if data or not name.endswith("-wal")}


def test_every_face_is_refused_and_still_reads_while_the_disk_is_full(site, faults):
    server = site.serve(*PLANT, **faults.options)
    web, erp = Web(server), b2mml.Client(server)
    pump = b2mml.message("SYNC", "Equipment", b2mml.tag("Equipment", ID="P1"))
    entry = cir.tree(cir.entry("EMS", "new")) + cir.xml(CreateCIRID="false")
    tags = site.file("more.csv", "tag,value\nmore,1\n")
    web.write(LEVEL, vqt(1, second=1))
    before = server.values("/")

    faults.fill_disk()
    write = {"updates": [{"elementId": LEVEL, "value": vqt(2, second=2)}]}
    assert FULL in web.refusal("PUT", "/objects/value", write, 500)
    assert FULL in web.refusal("PUT", "/objects/history", write, 500)
    assert FULL in upload(server, {"more.csv": "tag\nmore\n"}, 500)["responseDetail"]["detail"]
    assert FULL in server.dais("import", tags, status=1).stderr
    assert FULL in cir.call(server, "CreateRegistry", entry).findtext("faultstring")
    answer = erp.post(pump)
    assert answer.status == 503 and FULL in answer.text
    assert "its log says why" in server.dais("write", f"/plant/{LEVEL}", "2", status=1).stderr
    assert f"failed: {site.db}: database or {FULL}" in server.log
    with Orb(server) as orb, pytest.raises(Raised, match="PERSIST_STORE"):
        group = orb.call(orb.home("group"), "create_group", group_state()).key()
        orb.call(group, "clone_group_to_public", "public")

    assert server.values("/") == before
    assert values(web, LEVEL) == [1]
    assert cir.rows(cir.call(server, "GetRegistry"))
    assert erp.ids("Equipment") == []
    assert server.json("events")[0]["message"].endswith("has started")
    assert web.metrics()["daisd_commit_failures_total"] == 8

    faults.free_disk()
    web.write(LEVEL, vqt(3, second=3))
    server.dais("import", tags)
    cir.create(server, cir.entry("EMS", "new"))
    assert erp.post(pump).status == 204
    after = server.values("/")
    server.kill()
    assert "is sound" in site.daisd("check").stdout
    server = site.serve()
    assert server.values("/") == after and values(Web(server), LEVEL) == [1, 3]


def test_a_disk_that_fills_in_the_middle_of_a_write_loses_none_that_was_answered(site, faults):
    chance, answered, refused = random.Random(9), [], 0
    for lap in range(3):
        server = site.serve(site.file("t.csv", "tag,type\nt,text\n"), **faults.options)
        web = Web(server)
        for second in range(20 * lap, 20 * lap + 20):
            faults.fill_disk(chance.randrange(200_000))
            text = f"{second} " + "x" * chance.randrange(100_000)
            body = {"updates": [{"elementId": "t", "value": vqt(text, second=second)}]}
            with web.open("PUT", "/objects/value", body) as response:
                assert response.status == 200 or FULL.encode() in response.read()
            answered += [text] * (response.status == 200)
            refused += response.status != 200
        faults.fill_disk()
        assert values(web, "t") == answered  # By now the journal is due to be folded.
        server.kill()
        faults.free_disk()
    assert len(answered) > 10 and refused > 10
    site.daisd("check")
    assert values(Web(site.serve()), "t") == answered


def test_relaxed_writes_wait_for_room_and_further_ones_are_refused(site, faults):
    server = site.serve(*PLANT, "--durability", "relaxed", **faults.options)
    web = Web(server)
    faults.fill_disk()
    web.write(LEVEL, vqt(1, second=1))
    wait_until(lambda: f"{FULL}; trying again every second" in server.log)
    assert FULL in web.refusal("PUT", "/objects/Tank%201%2FLevel/value", vqt(2, second=2), 500)
    assert values(web, LEVEL) == [1]
    faults.free_disk()
    wait_until(lambda: "is being written again" in server.log)
    server.kill()
    assert Web(site.serve()).read(LEVEL) == vqt(1, second=1)


def test_a_stop_on_a_full_disk_says_what_is_lost(site, faults):
    server = site.serve(*PLANT, "--durability", "relaxed", **faults.options)
    faults.fill_disk()
    Web(server).write(LEVEL, vqt(1))
    server.process.terminate()
    assert server.process.wait() == 1 and "the latest values are lost" in server.log
    assert site.serve().read(f"/plant/{LEVEL}")["value"] == 5


def test_an_acknowledgement_is_in_force_and_is_stored_when_there_is_room(site, faults):
    def states(server, command):
        return [row["state"] for row in server.json(command) if row["space"]]

    server = site.serve(DATA / "alarms.csv", **faults.options)
    server.dais("write", "/plant/South/Flow", "5")
    wait_until(lambda: states(server, "events"))
    faults.fill_disk()
    assert "PERSIST_STORE" in server.dais("ack", "/plant/South", status=1).stderr
    assert f"events are sent, but cannot be stored: {site.db}: database or {FULL}" in server.log
    assert states(server, "alarms") == ["active, acknowledged"]
    assert states(server, "events") == ["active, unacknowledged"]
    faults.free_disk()
    wait_until(lambda: len(states(server, "events")) == 2)
    server.kill()
    server = site.serve()
    assert states(server, "alarms") == ["active, acknowledged"]
    assert states(server, "events") == ["active, unacknowledged", "active, acknowledged"]


def test_a_replay_stays_live_and_raises_alarms_while_the_disk_is_full(site, faults):
    rows = "".join(f"2024-01-01T00:{i // 60:02}:{i % 60:02}Z,{i % 50}\n" for i in range(100))
    replay = ["--replay", site.file("s.csv", "time,x\n" + rows), "--replay-speed", "100"]
    server = site.serve(site.file("t.csv", "path,hi\ns/x,25\n"), *replay, **faults.options)
    web = Web(server)
    faults.fill_disk()
    wait_until(lambda: "trying again" in server.log)
    seen = len(values(web, "s/x"))
    raised = [row["timestamp"] for row in server.json("alarms")]
    wait_until(lambda: len(values(web, "s/x")) > seen + 50)
    assert [row["timestamp"] for row in server.json("alarms")] != raised
    shown = values(web, "s/x")
    assert shown == [i % 50 for i in range(len(shown))]
    faults.free_disk()
    server.stop()
    server = site.serve()
    assert values(Web(server), "s/x")[: len(shown)] == shown
    active = [row["active"] for row in server.json("events", "--count", "9999") if row["space"]]
    assert len(active) >= 2 and active == [i % 2 == 0 for i in range(len(active))]


def test_a_mirror_stays_live_and_its_history_has_a_gap_past_32_mib(plain_site, faults):
    site = plain_site
    upstream = site.serve("--db", "upstream.db", site.file("t.csv", "tag,type\nt,text\n"))
    server = site.serve("--mirror", f"up={upstream.url}", **faults.options)
    until_link(server, "up")
    web = Web(server)

    def pass_on(second, size):
        Web(upstream).write("t", vqt("x" * size, second=second))
        wait_until(lambda: web.read("up:t")["timestamp"] == at(second))

    pass_on(0, 1)
    faults.fill_disk()
    for second in range(1, 36):
        pass_on(second, 1 << 20)
    assert server.log.count("history will have a gap") == 1
    faults.free_disk()
    wait_until(lambda: "is being written again" in server.log)
    pass_on(36, 1)
    times = [point["timestamp"] for point in web.history("up:t", endTime=at(59))]
    assert times[:33] == [at(second) for second in range(33)]
    assert at(35) not in times and times[-1] == at(36)


@pytest.mark.parametrize("room", [0, 100_000])
def test_commands_leave_nothing_half_made_on_a_full_disk(site, faults, room):
    tags = site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(3000)))

    def refusal(*command):
        before = files(site)
        faults.fill_disk(room)
        complaint = site.daisd(*command, status=1, **faults.options).stderr
        assert FULL in complaint or "No space left on device" in complaint
        assert files(site) == before
        return complaint

    refusal("import", tags)
    site.daisd("import", *PLANT)
    refusal("import", tags)
    refusal("serve", tags)
    assert "no backup was made in copy.db" in refusal("backup", "copy.db")
    site.daisd("backup", "copy.db")


def test_a_limit_on_the_size_of_files_is_like_a_full_disk(site):
    site.daisd("import", *PLANT)
    tags = site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(20000)))
    small = limited(resource.RLIMIT_FSIZE, 500_000)
    assert "File too large" in site.daisd("import", tags, status=1, **small).stderr
    assert "is sound" in site.daisd("check").stdout


def test_an_export_to_a_full_disk_fails(site):
    site.daisd("import", site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(3000))))
    with open(site.folder / "out", "w") as out:

        def redirect():
            limited(resource.RLIMIT_FSIZE, 50_000)["preexec_fn"]()
            os.dup2(out.fileno(), 1)

        complaint = site.daisd("export", status=1, preexec_fn=redirect).stderr
    assert "cannot write the output: File too large" in complaint


def test_a_read_only_folder_is_named():
    """Root may write anywhere, so there the commands run as nobody, from a folder open to all."""
    user = {"user": 65534, "group": 65534, "extra_groups": []} if os.getuid() == 0 else {}
    with tempfile.TemporaryDirectory() as name:
        site = Site(BUILDS["plain"], pathlib.Path(name))
        site.daisd("import", *PLANT)
        shutil.copy(site.build / "daisd", name)
        site.build, tags = site.folder, site.file("t.csv", "tag\nx\n")
        site.db.chmod(0o666)
        site.folder.chmod(0o555)
        before = files(site)
        for command, words in [
            (["serve"], "store.db: its folder is read-only"),
            (["import", tags], "store.db: its folder is read-only"),
            (["serve", "--db", "new.db"], "new.db: cannot open the store: Permission denied"),
            (["backup", "copy.db"], "copy.db: Permission denied"),
            (["token", "--tokens", "tokens", "add", "a", "read"], "Permission denied"),
        ]:
            assert words in site.daisd(*command, status=1, **user).stderr
        site.db.chmod(0o444)
        complaint = site.daisd("serve", status=1, **user).stderr
        assert "store.db: cannot open the store: Permission denied" in complaint
        assert files(site) == before


def test_a_newer_store_is_left_as_it_is(site):
    site.daisd("import", *PLANT)
    db = sqlite3.connect(site.db, isolation_level=None)
    db.execute("PRAGMA user_version = 99")
    db.close()
    before = files(site)
    for command in ["serve"], ["import", PLANT[0]], ["export"]:
        assert "format 99, from a newer daisd" in site.daisd(*command, status=1).stderr
    assert files(site) == before


def test_a_store_that_is_cut_or_has_a_bad_page_is_refused_and_left_alone(site):
    server = site.serve(*PLANT, site.file("s.csv", "time,x\n2024-01-01,1\n"))
    server.stop()
    whole, page, chance = site.db.read_bytes(), 16384, random.Random(3)
    damaged = [whole[:size] for size in (50, page, len(whole) // 2, len(whole) - page)]
    for start in range(0, len(whole), page):
        damaged.append(whole[:start] + chance.randbytes(page) + whole[start:][page:])
    for contents in damaged:
        site.db.write_bytes(contents)
        complaint = site.daisd("check", status=1).stderr
        assert "the store is damaged" in complaint or "not a daisd store" in complaint
        assert files(site) == {"store.db": contents}


def test_damaged_history_fails_alone(site):
    site.daisd("import", *PLANT, site.file("s.csv", "time,x\n2024-01-01,1\n"))
    db = sqlite3.connect(site.db, isolation_level=None)
    db.execute("UPDATE history SET samples = x'07'")
    db.close()
    web = Web(site.serve())
    bad, good = web.bulk("/objects/history", ["s/x", LEVEL], **ALWAYS)
    assert "the store is damaged" in bad["responseDetail"]["detail"] and good["success"]
    web.write(LEVEL, vqt(2))
