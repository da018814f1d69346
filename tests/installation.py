"""The pytest plugin with which `make installcheck` runs the tests in installed_*.py."""

import os
import pathlib
import re

import pytest

from harness import Site, run

PREFIX, BIN, LIB, DATA, CONF, UNITS = (
    pathlib.Path(os.environ[name])
    for name in ("prefix", "bindir", "libdir", "datadir", "confdir", "unitdir")
)
EXAMPLES = DATA / "daisd/examples"

# Nothing of the caller's may lead back to the source.
ENVIRONMENT = {
    "PATH": f"{BIN}:/usr/bin:/bin",
    "PKG_CONFIG_PATH": str(LIB / "pkgconfig"),
    "LD_LIBRARY_PATH": str(LIB),
    "MANPATH": str(DATA / "man"),
}


def shell(script, folder, *arguments, status=0, **variables):
    environment = {**ENVIRONMENT, **variables}
    return run("bash", "-c", script, "bash", *arguments, cwd=folder, env=environment, status=status)


def help_of(*command):
    return run(BIN / command[0], *command[1:], "--help").stdout


def options_of(*command):
    return set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", help_of(*command), re.MULTILINE))


def commands_of(program):
    listing = help_of(program).split("Commands:\n")[1].split("\n\n")[0]
    return set(re.findall(r"^  (\w+)", listing, re.MULTILINE))


@pytest.fixture
def installed(tmp_path):
    site = Site(BIN, tmp_path)
    yield site
    site.close()


def serve_example(site, *arguments):
    """The installed daemon, on the installed configuration and plant."""
    plant = sorted((EXAMPLES / "waterworks").iterdir())
    return site.serve("--config", DATA / "daisd/daisd.conf", *plant, *arguments, env=ENVIRONMENT)
