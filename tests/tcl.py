"""Runs the clients in tests/combat, which use an ORB written in Tcl."""

import contextlib
import subprocess

from harness import ROOT, run


def combat(script, *arguments):
    return run("tclsh", ROOT / "tests/combat" / script, *arguments).stdout


@contextlib.contextmanager
def watching(server, view, pathname):
    """Yields a function that returns the next callback's value, quality and time."""
    command = ["tclsh", ROOT / "tests/combat/watch.tcl", server.address, view, pathname]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as client:
        try:
            yield lambda: [
                float(word) if "." in word else int(word)
                for word in client.stdout.readline().split()
            ]
        finally:
            client.kill()
