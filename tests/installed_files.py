"""The installed daemon, its configuration, its unit and the man pages."""

import configparser
import os
import re
import socket
import urllib.request

import pytest

from harness import PATIENCE, ROOT, run
from installation import BIN, CONF, DATA, ENVIRONMENT, LIB, PREFIX, UNITS
from installation import commands_of, options_of, serve_example, shell

UNIT = UNITS / "daisd.service"
CONFIGURATION = (DATA / "daisd/daisd.conf").read_text()
KEYS = {option[2:] for option in options_of("daisd", "serve")} - {"config", "help"}


def test_the_example_plant_is_served(installed):
    server = serve_example(installed)
    assert server.read("/plant/Intake/LT-101/engineeringUnit")["value"] == "m"
    with urllib.request.urlopen(server.url + "/v1/objects?root=true", timeout=PATIENCE) as reply:
        assert b"Intake" in reply.read()
    with urllib.request.urlopen(server.url, timeout=PATIENCE) as console:
        assert console.headers.get_content_type() == "text/html"


def test_nothing_points_into_the_source():
    files = [*BIN.glob("dais*"), UNIT, LIB / "pkgconfig/dais.pc", *DATA.glob("man/*/dais*")]
    for path in files:
        contents = path.read_bytes()
        if contents.startswith(b"\x7fELF"):  # Its debugging information may name the source.
            contents = run("readelf", "--dynamic", path).stdout.encode()
        assert bytes(ROOT) not in contents.replace(bytes(PREFIX), b""), path


def test_one_version_throughout(tmp_path):
    version = shell("pkg-config --modversion dais", tmp_path).stdout.strip()
    for program in ("daisd", "dais", "dais-idl"):
        assert run(BIN / program, "--version").stdout == f"{program} {version}\n"
    assert (ROOT / "debian/changelog").read_text().startswith(f"daisd ({version}) ")


def test_the_configuration_shows_every_key():
    daisd_section = re.split(r"^#?\[.*", CONFIGURATION, flags=re.MULTILINE)[1]
    assert set(re.findall(r"^#?([\w-]+) = ", daisd_section, re.MULTILINE)) == KEYS


def test_the_defaults_in_the_configuration_load(installed):
    daisd_section = CONFIGURATION.split("\n#[")[0]
    text, count = re.subn(r"^#([\w-]+ = [^A-Z|\n]+)$", r"\1", daisd_section, flags=re.MULTILINE)
    assert count > 15 and "\nmax-body = 16777216\n" in text
    server = installed.serve("--config", installed.file("all.conf", text))
    assert "running" in server.dais("status").stdout


def test_the_configuration_shows_the_keys_of_a_mirror(installed):
    section = re.sub(r"^#(?! )", "", "[" + CONFIGURATION.split("#[")[1], flags=re.MULTILINE)
    manual = (DATA / "doc/daisd/docs/bridges.md").read_text().split("|Key|")[1].split("\n\n")[0]
    documented = re.findall(
        r"`([\w-]+)`", " ".join(re.findall(r"^\|(.*?)\|", manual, re.MULTILINE))
    )
    assert sorted(re.findall(r"^([\w-]+) = ", section, re.MULTILINE)) == sorted(documented)
    config = installed.file("mirror.conf", section.replace("SECONDS", "1"))
    installed.daisd("import", "--config", config, installed.file("t.csv", "tag\nx\n"))


def test_the_unit_runs_what_is_installed():
    unit = configparser.ConfigParser(strict=False, interpolation=None)
    unit.read(UNIT)
    service = unit["Service"]
    assert service["ExecStart"] == f"{BIN}/daisd serve --config {CONF}/daisd.conf"
    assert (CONF / "daisd.conf").is_file()
    assert f"\ndb = /var/lib/{service['StateDirectory']}/" in CONFIGURATION
    assert f"\nu {service['User']} " in (PREFIX / "lib/sysusers.d/daisd.conf").read_text()


def test_systemd_finds_the_unit_sound_and_hardened(tmp_path):
    assert "daisd" not in shell('systemd-analyze verify "$1"', tmp_path, UNIT).stderr
    shell('systemd-analyze security --offline=true --threshold=15 "$1"', tmp_path, UNIT)


@pytest.mark.parametrize("abstract", [False, True])
def test_the_service_manager_hears_when_it_is_ready(installed, abstract):
    name = f"@daisd-test-{os.getpid()}" if abstract else str(installed.folder / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(name.replace("@", "\0"))
        manager.settimeout(PATIENCE)
        installed.serve(env={**ENVIRONMENT, "NOTIFY_SOCKET": name})
        assert manager.recv(100) == b"READY=1"


def man_page(name, folder):
    done = shell('man --warnings=w "$1"', folder, name, MANWIDTH="1000")
    assert done.stderr == ""
    assert not re.search(r"@\w+@", done.stdout)
    return done.stdout


def entries(page):
    return set(re.findall(r"^ {7}(?:-\w, )?([\w-]+)", page, re.MULTILINE))


def test_the_man_pages_have_all_that_the_help_has(tmp_path):
    daisd = commands_of("daisd")
    wanted = {
        "daisd": daisd.union(*(options_of("daisd", command) for command in daisd)),
        "dais": commands_of("dais") | options_of("dais"),
        "dais-idl": options_of("dais-idl"),
        "daisd.conf": KEYS,
    }
    for name, words in wanted.items():
        assert len(words) > 3
        assert words - entries(man_page(name, tmp_path)) <= {"--help"}, name
