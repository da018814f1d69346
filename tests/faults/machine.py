"""What a test may do to one process's world, and see of it."""

import os
import pathlib
import resource
import struct

from harness import ROOT, run

DAY = 86400


class Faults:
    """The disk and the clock of the programs that are started with `options`."""

    def __init__(self, folder):
        library, self.path = folder / "preload.so", folder / "faults"
        source = ROOT / "tests/faults/preload.c"
        run("cc", "-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, source)
        self.path.write_bytes(struct.pack("qq", -1, 0))
        names = {
            "LD_PRELOAD": str(library),
            "DAISD_FAULTS": str(self.path),
            "ASAN_OPTIONS": os.environ["ASAN_OPTIONS"] + ":verify_asan_link_order=0",
        }
        self.options = {"env": {**os.environ, **names}}

    def put(self, offset, number):
        with open(self.path, "r+b") as file:
            os.pwrite(file.fileno(), struct.pack("q", number), offset)

    def fill_disk(self, room=0):
        self.put(0, room)

    def free_disk(self):
        self.put(0, -1)

    def shift_clock(self, seconds):
        self.put(8, seconds)


def limited(which, most):
    """The options that start a program under a limit."""
    return {"preexec_fn": lambda: resource.setrlimit(which, (most, most))}


def capped(megabytes):
    """Under a cap on its address space. glibc reserves 64 MiB of that for each arena, and their
    number would depend on the machine's cores."""
    environment = {**os.environ, "MALLOC_ARENA_MAX": "2"}
    return {"env": environment, **limited(resource.RLIMIT_AS, megabytes << 20)}


def allow_descriptors():
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def usage(server):
    """Its resident kB, descriptors, threads and seconds of CPU."""
    folder = pathlib.Path(f"/proc/{server.process.pid}")
    fields = (folder / "stat").read_text().rsplit(")", 1)[1].split()
    return {
        "rss": int(fields[21]) * resource.getpagesize() // 1024,
        "descriptors": len(os.listdir(folder / "fd")),
        "threads": int(fields[17]),
        "cpu": (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"),
    }
