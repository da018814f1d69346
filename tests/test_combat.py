"""Combat, an ORB written in Tcl, as the client; and the naming service."""

import datetime
import socket
import subprocess

import pytest

from harness import PLANT, free_port, run, shared, wait_until
from tcl import combat


def dais_time(text):
    start = datetime.datetime(1582, 10, 15, tzinfo=datetime.timezone.utc)
    return (
        (datetime.datetime.fromisoformat(text) - start) // datetime.timedelta(seconds=1) * 10**7
    )


@pytest.mark.parametrize(
    "code_set, description", [("default", "Température ? ??"), ("utf-8", "Température € 温度")]
)
def test_browses_reads_and_writes(site, code_set, description):
    server = site.serve(*PLANT, "--ior-file", "ior")
    address = server.address if code_set == "default" else (site.folder / "ior").read_text().strip()
    # Combat converts to and from UTF-8 only when that is not its native code set.
    assert combat("browse.tcl", address, "-ORBNativeCodeSet", "cp1252") == description + "\n"
    assert '"shut_the_door" of IDL:omg.org/DAIS/Server:1.0' in server.log


def test_subscribes(server):
    combat("group.tcl", server.address)
    assert server.read("/plant/Tank 1/Level")["value"] == 6.5


def test_reads_real_recordings(site):
    wells = sorted(shared("samples/oil-wells").glob("*.csv"))
    server = site.serve(*wells, shared("samples/bacnet-points/bacnet-points.csv"))
    top = [node["label"] for node in server.json("tree", "/plant")["children"]]
    assert [label for label in top if label.startswith("WELL")] == [well.stem for well in wells]
    assert len(top) == 3 + 320
    well = "/plant/WELL-00012_20170320033022"
    assert combat(
        "read.tcl", server.address, f"{well}/T-TPT/value", f"{well}/QGL/value"
    ).splitlines() == [
        f"7 47.0573 {0x1C0} {dais_time('2017-03-20T03:58:44Z')}",
        "7 0.0 0 0",
    ]


@pytest.fixture
def naming(tmp_path):
    port = free_port()
    command = [
        "omniNames",
        "-start",
        str(port),
        "-datadir",
        tmp_path,
        "-ignoreport",
        "-ORBendPoint",
        f"giop:tcp:127.0.0.1:{port}",
    ]

    def answers():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        wait_until(answers)
        yield f"corbaname::127.0.0.1:{port}"
        process.terminate()


def test_is_found_through_the_naming_service(naming, site):
    for _ in range(2):  # The second binds over the first, in contexts that exist.
        server = site.serve(*PLANT, "--naming", f"{naming}#Plant/North/DAIS")
        assert combat("read.tcl", f"{naming}#Plant/North/DAIS", "/plant/Pump/speed").startswith(
            "7 50.0 448"
        )
        dais = site.build / "dais"
        assert "running" in run(dais, "--server", f"{naming}#Plant/North/DAIS", "status").stdout
        assert "no such name" in run(dais, "--server", f"{naming}#Other", "status", status=1).stderr
        server.stop()
