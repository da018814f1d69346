"""Runs the OPC UA gateway, and the node-opcua server and client that it is tested against."""

import contextlib
import json
import os
import shutil
import subprocess
import time

import pytest

from harness import PATIENCE, ROOT, run, wait_until

GATEWAY = ROOT / "scripts/opcua-gateway"

# OPC UA Part 8, tables A.3 and A.7: status code, i3X quality, OPC DA quality.
QUALITIES = [
    ("Good", "Good", 0b11000000),
    ("GoodLocalOverride", "Good", 0b11011000),
    ("Uncertain", "Uncertain", 0b01000000),
    ("UncertainLastUsableValue", "Uncertain", 0b01000100),
    ("UncertainSensorNotAccurate", "Uncertain", 0b01010000),
    ("UncertainEngineeringUnitsExceeded", "Uncertain", 0b01010100),
    ("UncertainSubNormal", "Uncertain", 0b01011000),
    ("Bad", "Bad", 0b00000000),
    ("BadConfigurationError", "Bad", 0b00000100),
    ("BadNotConnected", "Bad", 0b00001000),
    ("BadDeviceFailure", "Bad", 0b00001100),
    ("BadSensorFailure", "Bad", 0b00010000),
    ("BadNoCommunication", "Bad", 0b00011000),
    ("BadOutOfService", "Bad", 0b00011100),
]
# A status code's low 16 bits for no limit, low, high and constant.
LIMITS = [0, 0x500, 0x600, 0x700]


class PeerError(Exception):
    pass


class Process:
    """A program that prints "ready URL". It is only waited for once `url` is needed."""

    def __init__(self, log_path, command, **options):
        self.log_path = log_path
        self._url = None
        with open(log_path, "w") as log:
            self.process = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                encoding="utf-8",
                cwd=log_path.parent,
                **options,
            )

    @property
    def log(self):
        return self.log_path.read_text()

    @property
    def url(self):
        if not self._url:
            words = self.process.stdout.readline().split()
            assert words[:1] == ["ready"], self.log
            self._url = words[1]
        return self._url

    def __call__(self, *command):
        """Gives a command to the test server or client."""
        assert self.url
        print(json.dumps(command), file=self.process.stdin, flush=True)
        answer = json.loads(self.process.stdout.readline() or pytest.fail(self.log))
        if "error" in answer:
            raise PeerError(answer["error"])
        return answer["result"]

    def stop(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE) == 0, self.log
        assert self.process.stdout.read() == ""

    def kill(self):
        self.process.kill()
        self.process.wait()


class Programs:
    """Starts them in one folder, where each has a certificate store named after it."""

    def __init__(self, folder):
        self.folder = folder
        self.started = []
        run(GATEWAY, "--help")  # This installs node-opcua, for the peers too.

    def start(self, name, *command, **options):
        log_path = self.folder / f"{name}-{len(self.started)}.log"
        self.started.append(Process(log_path, command, **options))
        return self.started[-1]

    def gateway(self, direction, url, *arguments, **environment):
        common = ["--listen", "127.0.0.1:0", "--pki", direction]
        command = [GATEWAY, direction, url, *common, *arguments]
        return self.start(direction, *command, env={**os.environ, **environment})

    def server(self, port, *arguments):
        script = ROOT / "tests/opcua/server.mjs"
        return self.start("server", "node", script, "--pki", "server", "--port", port, *arguments)

    def client(self):
        return self.start("client", "node", ROOT / "tests/opcua/client.mjs", "client")

    def trust_rejected(self, name):
        """What an administrator does, having checked the certificate."""
        (certificate,) = (self.folder / name / "rejected").iterdir()
        shutil.move(certificate, self.folder / name / "trusted/certs")

    def close(self):
        for each in self.started:
            each.kill()
            each.process.stdin.close()
            each.process.stdout.close()
            print(f"{each.log_path.name}:\n{each.log}")


def eventually(condition):
    """Asks at leisure, since each question takes CPU from the programs that are waited for."""
    return wait_until(lambda: condition() or time.sleep(0.15))


def running(folder):
    return contextlib.closing(Programs(folder))
