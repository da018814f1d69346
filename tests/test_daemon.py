"""The daemon's settings, its store, and crashes."""

import random
import socket
import sqlite3
import subprocess
import time

import pytest

from harness import PLANT, free_port, run, wait_until


def test_a_second_daemon_is_refused(site, server):
    link = site.folder / "link.db"
    link.symlink_to(site.db)
    for arguments in ["serve", "--iiop", "127.0.0.1:0"], ["import", "--db", link, PLANT[0]]:
        assert "the store is in use by another daisd" in site.daisd(*arguments, status=1).stderr
    assert server.read("/plant/Tank 1/Level")["value"] == 5


def test_a_port_in_use_is_named(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        complaint = site.daisd("serve", "--iiop", address, status=1).stderr
    assert f"cannot listen on {address}: Address already in use" in complaint
    assert not site.db.exists()


def test_references_carry_the_advertised_address(site):
    port = free_port()
    site.serve("--iiop", f"127.0.0.1:{port}", "--advertise", "127.0.0.9:2999", "--ior-file", "ior")
    assert (
        '127.0.0.9 2999 "DAIS"' in run("catior", (site.folder / "ior").read_text().strip()).stdout
    )
    assert "running" in run(site.build / "dais", "--server", f"127.0.0.1:{port}", "status").stdout


def test_flags_win_over_the_configuration(site):
    (site.folder / "etc").mkdir()
    config = site.file(
        "etc/daisd.conf", "\ufeff# Site\r\n[daisd]\r\nior-file = server.ior\r\nunder = A\r\n"
    )
    server = site.serve("--config", config, "--under", "B", site.file("t.csv", "tag\nx\n"))
    assert list(server.values()) == ["/plant/B/x/value"]
    run(site.build / "dais", "--server", site.folder / "etc/server.ior", "status")


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--config", "bad.conf"], 'bad.conf:3: "iop" is not a setting'),
        (["--iiop", "nowhere"], '--iiop: "nowhere" is not HOST:PORT'),
        (["--durability", "some"], "neither full nor relaxed"),
        (["--session-idle", "0"], "not a number from"),
        (["--timezone", "Mars/Olympus"], "is not known"),
        (["--encoding", "klingon"], "is not known"),
        (["--frobnicate"], "Unknown option"),
    ],
)
def test_bad_usage_has_status_2(site, arguments, message):
    site.file("bad.conf", "[daisd]\n\niop = x\n")
    assert message in site.daisd("serve", *arguments, status=2).stderr


def test_a_file_that_is_no_store_is_left_alone(site):
    site.db.write_text("precious " * 100)
    assert "not a daisd store" in site.daisd("check", status=1).stderr
    assert site.db.read_text() == "precious " * 100
    site.db.unlink()
    with sqlite3.connect(site.db) as db:
        db.execute("CREATE TABLE theirs (x)")
    before = site.db.read_bytes()
    assert "not a daisd store" in site.daisd("import", PLANT[0], status=1).stderr
    assert site.db.read_bytes() == before


@pytest.mark.parametrize(
    "damage, message",
    [
        ("PRAGMA user_version = 99", "format 99, from a newer daisd"),
        ("UPDATE node SET parent = number WHERE label = 'Tank 1'", "the store is damaged"),
        ("DELETE FROM node WHERE label = 'Analog'", "the store is damaged"),
        ("UPDATE item SET node = 99999", "the store is damaged"),
        ("INSERT INTO journal VALUES (999, x'05ff')", "the store is damaged"),
        ("INSERT INTO history VALUES (1, x'07')", "the store is damaged"),
    ],
)
def test_a_damaged_store_is_refused(site, damage, message):
    site.daisd("import", PLANT[0])
    assert "is sound" in site.daisd("check").stdout
    db = sqlite3.connect(site.db, isolation_level=None)
    db.execute(damage)
    db.close()
    assert message in site.daisd("check", status=1).stderr


def test_relaxed_writes_reach_the_disk_unasked(site):
    server = site.serve(*PLANT, "--durability", "relaxed")
    server.dais("write", "/plant/Tank 1/Level", "3")
    db = sqlite3.connect(site.db)
    wait_until(lambda: db.execute("SELECT count(*) FROM journal").fetchone()[0])
    db.close()
    server.kill()
    assert site.serve().read("/plant/Tank 1/Level")["value"] == 3


def test_an_import_killed_at_any_moment_is_whole_or_absent(plain_site):
    site, tags = plain_site, 20000
    file = site.file("t.csv", "tag,unit,value\n" + "".join(f"t{i},m,{i}\n" for i in range(tags)))
    start = time.monotonic()
    site.daisd("import", "--under", "first", file)
    usual = time.monotonic() - start
    moments, known = random.Random(5), {}
    for attempt in range(10):
        command = [site.build / "daisd", "import", "--db", site.db, "--under", str(attempt), file]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                process.wait(moments.uniform(0, 1.5 * usual))
            except subprocess.TimeoutExpired:
                process.kill()
        server = site.serve()
        folders = {row["label"]: row["id"] for row in server.json("ls", "/plant")}
        assert known.items() <= folders.items() and (
            process.returncode != 0 or str(attempt) in folders
        )
        if str(attempt) in folders:
            assert len(server.json("ls", f"/plant/{attempt}")) == tags
            assert server.read(f"/plant/{attempt}/t{tags - 1}")["value"] == tags - 1
        known = folders
        server.kill()
    site.daisd("check")


def test_a_hundred_thousand_children_in_label_order(plain_site):
    names = [f"t{i}" for i in range(100_000)]
    random.Random(6).shuffle(names)
    plain_site.daisd("import", plain_site.file("t.csv", "tag\n" + "\n".join(names)))
    assert [row["label"] for row in plain_site.serve().json("ls", "/plant")] == sorted(names)
