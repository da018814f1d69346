"""Runs the built programs for the tests."""

import contextlib
import json
import os
import pathlib
import signal
import socket
import subprocess
import time

import pytest

ROOT = pathlib.Path(__file__).resolve().parent.parent
DATA = ROOT / "tests/data"
PLANT = [DATA / "plant.csv", DATA / "model.json", DATA / "registry.xml"]
BUILDS = {"plain": ROOT / "build", "asan": ROOT / "build/asan", "tsan": ROOT / "build/tsan"}
PATIENCE = 60
FREE_PORTS = ["--iiop", "127.0.0.1:0", "--http", "127.0.0.1:0"]

# A sanitizer's report must not pass for an ordinary failure, which has status 1.
os.environ.update(
    ASAN_OPTIONS="exitcode=99",
    UBSAN_OPTIONS="exitcode=99:print_stacktrace=1",
    TSAN_OPTIONS=f"exitcode=99:halt_on_error=1:suppressions={DATA}/tsan.supp",
    G_SLICE="always-malloc",
    DAISD_TEST_DATA=str(DATA),
)


def shared(relative):
    """A path among the samples and schemas of other people; skips where there are none."""
    if not os.environ.get("DAISD_SHARED"):
        pytest.skip("DAISD_SHARED is not set")
    return (ROOT / os.environ["DAISD_SHARED"] / relative).resolve()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return result


RESERVED = []


def free_port():
    """It stays bound, so that the system gives it to nobody else. A server can still listen on it,
    since both sockets have SO_REUSEADDR."""
    RESERVED.append(holder := socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder.getsockname()[1]


def run(*command, status=0, **options):
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=4 * PATIENCE,
        **options,
    )
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


@contextlib.contextmanager
def frozen(server):
    server.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        server.process.send_signal(signal.SIGCONT)


class Server:
    """A running `daisd serve`."""

    def __init__(self, site, arguments, **options):
        self.site = site
        self.log_path = site.folder / f"log-{len(site.servers)}"
        command = [site.build / "daisd", "serve", "--db", site.db, *FREE_PORTS]
        with open(self.log_path, "w") as log:
            self.process = subprocess.Popen(
                [str(word) for word in [*command, *arguments]],
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=site.folder,
                **options,
            )
        site.servers.append(self)
        words = self.process.stdout.readline().split()
        assert words[:1] == ["ready"], self.log
        self.address, self.url, self.secure_address = [*words[1:], None][:3]
        self.port = int(self.address.rsplit(":", 1)[1].split("/")[0])

    @property
    def log(self):
        return self.log_path.read_text()

    def dais(self, *arguments, **options):
        return run(self.site.build / "dais", "--server", self.address, *arguments, **options)

    def json(self, *arguments):
        return json.loads(self.dais("--json", *arguments).stdout)

    def read(self, pathname):
        return self.json("read", pathname)[0]

    def values(self, under="/plant"):
        """Every item's value, by pathname."""
        items = self.json("find", "--items", "--under", under)
        return {item["pathname"]: item["value"] for item in items}

    def stop(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE) == 0, self.log
        assert "assertion" not in self.log

    def kill(self):
        self.process.kill()
        assert self.process.wait() == -signal.SIGKILL, self.log


class Site:
    """A folder with a store, and the servers started on it."""

    def __init__(self, build, folder):
        self.build = build
        self.folder = folder
        self.db = folder / "store.db"
        self.servers = []
        self.others = []  # Sites that close with this one.

    def file(self, name, contents):
        path = self.folder / name
        if isinstance(contents, (dict, list)):
            contents = json.dumps(contents, indent=1)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def daisd(self, command, *arguments, **options):
        options.setdefault("cwd", self.folder)
        ports = FREE_PORTS if command == "serve" else []
        return run(self.build / "daisd", command, "--db", self.db, *ports, *arguments, **options)

    def token(self, role):
        """Adds a token, named after its role, to the file "tokens"."""
        return self.daisd("token", "--tokens", "tokens", "add", role, role).stdout.strip()

    def serve(self, *arguments, **options):
        return Server(self, arguments, **options)

    def close(self):
        with contextlib.ExitStack() as closing:  # One that fails leaves no other running.
            for other in self.others:
                closing.callback(other.close)
            for server in self.servers:
                closing.callback(server.process.stdout.close)
                if server.process.returncode is None:
                    closing.callback(server.stop)
