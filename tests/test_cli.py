"""The `dais` command, the example program, and the demo."""

import json
import os
import pty
import signal
import subprocess

import pytest

from harness import BUILDS, FREE_PORTS, ROOT, free_port, run


def test_status_and_views(server):
    assert server.json("status")["state"] == "running"
    assert "Sessions   0\n" in server.dais("status").stdout
    assert server.json("views")[:2] == ["default", "schema"]


def test_ls_aligns_wide_characters(server):
    assert server.dais("ls", "/plant/Kühler").stdout.splitlines() == [
        "NAME   TYPE    DESCRIPTION",
        "温度/  Analog  Température € 温度",
    ]
    rows = {row["label"]: row for row in server.json("ls", "/plant/Pump")}
    assert rows["a/b 100%"]["pathname"] == "/plant/Pump/a%2Fb%20100%25"
    assert (rows["speed"]["value"], rows["speed"]["access"]) == (50, "read-write")


def test_tree(server):
    assert server.dais("tree", "/cir/Main/Site/Asset").stdout.splitlines() == [
        "/cir/Main/Site/Asset",
        "├── EMS",
        "│   └── LT-1  (Asset)",
        "└── daisd",
        "    └── Tank 1/Level  (Asset)",
    ]
    top = server.json("--view", "schema", "tree", "--depth", "1")
    assert [(child["label"], child["children"]) for child in top["children"]] == [
        ("CIR Main", []),
        ("Test", []),
        ("daisd", []),
    ]


def test_find_and_types(server):
    def found(*arguments):
        return [row["pathname"] for row in server.json("find", *arguments)]

    assert found("Level", "--under", "/plant") == ["/plant/Tank%201/Level", "/plant/Tank%202/Level"]
    assert found("--type", "Pump") == ["/plant/Pump", "/plant/Pump~p2"]
    assert found("*/Vendor", "--items") == ["/plant/Tank%201/Level/Vendor"]
    assert found("nothing") == []
    assert "Sensor" in [row["label"] for row in server.json("types")]
    assert [(row["label"], row["dataType"]) for row in server.json("types", "Sensor")] == [
        ("value", "double")
    ]


def test_write_then_read(server):
    server.dais("write", "/plant/Tank 2/Free", "-0.1", "/plant/Wide/Huge/value", 2**64 - 1)
    server.dais(
        "write",
        "/plant/Tank 1/Count",
        "3",
        "--quality",
        "uncertain",
        "--time",
        "2020-01-01T01:00:00+01:00",
    )
    rows = server.json(
        "read",
        "/plant/Tank 2/Free/value",
        "/plant/Wide/H*",
        "/plant/Tank 1/Count",
        "/plant/Tank 2/Empty",
    )
    assert [(row["value"], row["quality"]) for row in rows] == [
        (-0.1, "good"),
        (2**64 - 1, "good"),
        (3, "uncertain"),
        (None, "no data"),
    ]
    assert rows[2]["timestamp"] == "2020-01-01T00:00:00Z"


def test_text_cannot_steer_the_terminal(server):
    server.dais("write", "/plant/Tank 1/Note", "--", '--a\x1b[2J"b\n')
    assert '--a\\x1b[2J"b\\n ' in server.dais("read", "/plant/Tank 1/Note").stdout
    assert server.read("/plant/Tank 1/Note")["value"] == '--a\x1b[2J"b\n'


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        (["read", "/plant/nothing"], 1, "/plant/nothing: no such item"),
        (["ls", "/plant/nothing"], 1, "no such node"),
        (["write", "/plant/Tank 1/Level", "11"], 1, "11 is outside the range 0 to 10"),
        (["write", "/plant/Tank 1/Count", "1.5"], 1, 'string "1.5" cannot be converted to int'),
        (["write", "/plant/Tank 1/Serial", "x"], 1, "read-only"),
        (["find", "/["], 1, "no closing ]"),
        (["types", "Nothing"], 1, "no such type"),
        (["--view", "nowhere", "ls"], 1, 'no view called "nowhere"'),
        (["write", "/a", "1", "/b"], 2, "a value after each item"),
        (["read"], 2, "usage: dais read"),
        (["frobnicate"], 2, "not a command"),
        (["ls", "--frobnicate"], 2, "not an option"),
    ],
)
def test_failures_name_their_cause(server, arguments, status, message):
    assert message in server.dais(*arguments, status=status).stderr


def test_without_a_server(site):
    dais = site.build / "dais"
    assert "Examples:" in run(dais, "--help").stdout
    assert (
        "nothing answers"
        in run(dais, "--server", f"127.0.0.1:{free_port()}", "status", status=1).stderr
    )
    assert (
        "not a valid object reference" in run(dais, "--server", "IOR:00", "status", status=1).stderr
    )


def watch(server, *arguments, **options):
    command = [server.site.build / "dais", "--server", server.address, "watch", *arguments]
    return subprocess.Popen(command, **options)


def test_watch_prints_lines_into_a_pipe(server):
    with watch(
        server, "--json", "--count", "3", "/plant/Tank #/Level", stdout=subprocess.PIPE
    ) as process:
        assert [json.loads(process.stdout.readline())["value"] for _ in range(2)] == [5, 100]
        server.dais("write", "/plant/Tank 2/Level", "101")
        assert json.loads(process.stdout.readline())["value"] == 101
    assert process.returncode == 0
    assert server.json("status")["sessions"] == 0


def test_watch_says_when_the_server_goes(server):
    with watch(
        server, "/plant/Tank 1/Level", stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout.readline().split("\t")[:3] == [
            "/plant/Tank%201/Level/value",
            "5",
            "good",
        ]
        server.stop()
        assert "dais: " in process.stderr.read()
    assert process.returncode == 1


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        seen += os.read(terminal, 4096)


def test_watch_draws_a_table_on_a_terminal(server):
    ours, theirs = pty.openpty()
    with watch(server, "/plant/Tank 1/Level", stdout=theirs) as process:
        os.close(theirs)
        read_until(ours, b"1 of 1 items")
        server.dais("write", "/plant/Tank 1/Level", "7.75")
        read_until(ours, b"7.75")
        process.send_signal(signal.SIGINT)
        read_until(ours, b"\x1b[?1049l")
    os.close(ours)
    assert process.returncode == 0


def test_the_c_example_subscribes(server):
    command = [
        BUILDS["plain"] / "examples/subscribe",
        server.address,
        "/plant/Tank 1/Count/value",
        "2",
        "-ORBendPoint",
        "giop:tcp:127.0.0.1:",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "7 good\n"
        server.dais("write", "/plant/Tank 1/Count", "8")
        assert process.stdout.readline() == "8 good\n"
    assert process.returncode == 0


def test_the_demo_serves_what_it_suggests(tmp_path):
    command = [ROOT / "scripts/demo", *FREE_PORTS, "--db", tmp_path / "demo.db"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            suggestions = []
            while "Ctrl-C" not in (line := demo.stdout.readline()):
                assert line
                suggestions += [line] if "build/dais" in line else []
            assert len(suggestions) == 3
            for suggestion in suggestions:
                run("sh", "-c", suggestion.strip() + " --count 20", cwd=ROOT)
        finally:
            demo.terminate()
    assert demo.returncode == 0
