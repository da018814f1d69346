"""IIOP over TLS, and the rules that give CORBA clients their roles."""

import socket
import ssl

import pytest

from harness import PLANT, run
from mirrors import Upstream, until_link, until_sample
from test_giop import Message


def certify(site, name, authority="ca"):
    """Makes NAME.pem, with a certificate and its key."""
    signed = [] if name == authority else ["-CA", f"{authority}.pem", "-CAkey", f"{authority}.pem"]
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert"
    run("openssl", *make.split(), "-subj", f"/CN={name}", *signed, cwd=site.folder)
    return site.file(
        f"{name}.pem", (site.folder / "cert").read_text() + (site.folder / "key").read_text()
    )


@pytest.mark.parametrize(
    "rules, allowed",
    [
        (
            [
                "admin=10.0.0.0/8",
                "admin=127.0.0.2",
                "admin=128.0.0.0/1",
                "admin=::1",
                "admin=cn:127.0.0.1",
            ],
            0,
        ),
        (["read=127.0.0.0/31"], 1),
        (["read=0.0.0.0/0", "write=127.0.0.1"], 2),
        (["admin=127.0.0.0/8", "read=127.0.0.1"], 3),
    ],
)
def test_an_address_has_the_highest_role_of_its_rules(site, rules, allowed):
    server = site.serve(*PLANT, *[word for rule in rules for word in ("--iiop-allow", rule)])
    commands = [
        ["read", "/plant/Tank 1/Level"],
        ["write", "/plant/Tank 1/Level", "1"],
        ["import", PLANT[0]],
    ]
    assert [server.dais(*command, status=None).returncode for command in commands] == [
        0
    ] * allowed + [1] * (3 - allowed)
    for command in ["views"], ["names", "p1"], ["alarms"]:
        assert ("NO_PERMISSION" in server.dais(*command, status=None).stderr) == (allowed == 0)


def test_a_certificate_gives_a_role(site):
    authority, stranger = certify(site, "ca"), certify(site, "other", "other")
    pems = {name: certify(site, name) for name in ("server", "viewer", "ems", "nobody")}
    tls = ["--iiop-tls", "127.0.0.1:0", "--iiop-pem", pems["server"], "--iiop-ca", authority]
    server = site.serve(
        *PLANT, *tls, "--iiop-allow", "read=cn:viewer", "--iiop-allow", "write=cn:ems"
    )

    def dais(pem, *command):
        flags = ["--server", server.secure_address, "--iiop-pem", pem, "--iiop-ca", authority]
        return run(site.build / "dais", *flags, *command, status=None)

    level = "/plant/Tank 1/Level"
    assert dais(pems["ems"], "write", level, "2").returncode == 0
    assert "rights" in dais(pems["viewer"], "write", level, "3").stderr
    assert dais(pems["viewer"], "watch", level, "--count", "1").stdout.split("\t")[1] == "2"
    assert "NO_PERMISSION" in dais(pems["nobody"], "read", level).stderr
    assert "NO_PERMISSION" in server.dais("read", level, status=1).stderr

    def ask(pem):
        context = ssl.create_default_context(cafile=authority)
        context.check_hostname = False
        if pem:
            context.load_cert_chain(pem)
        port = int(server.secure_address.rsplit(":", 1)[1].split("/")[0])
        with context.wrap_socket(socket.create_connection(("127.0.0.1", port))) as peer:
            try:
                peer.sendall(Message(b"DAIS", "find_views").framed())
                return peer.recv(4096)
            except OSError:
                return b""

    assert b"schema" in ask(pems["viewer"])
    assert ask(None) == ask(stranger) == ask(certify(site, "viewer", "other")) == b""


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--iiop-allow", "all=127.0.0.1"], "does not start with read="),
        (["--iiop-allow", "read=127.0.0.1/33"], "neither an address"),
        (["--iiop-allow", "read=scada"], "neither an address"),
        (["--iiop-tls", "127.0.0.1:0"], "go together"),
    ],
)
def test_bad_settings_are_refused(site, flags, words):
    assert words in site.daisd("serve", *flags, status=2).stderr


def test_a_mirror_over_tls(site):
    authority = certify(site, "ca")
    certify(site, "other", "other")

    def tls(name, signer="ca"):
        pem = certify(site, name, signer)
        return ["--iiop-tls", "127.0.0.1:0", "--iiop-pem", pem, "--iiop-ca", authority]

    upstream = Upstream(site, "good").serve(
        *PLANT, *tls("plant"), "--iiop-allow", "write=cn:centre"
    )
    impostor = Upstream(site, "bad").serve(*PLANT, *tls("impostor", "other"))
    urls = [
        "--mirror",
        f"up={upstream.secure_address}",
        "--mirror",
        f"bad={impostor.secure_address}",
    ]
    mirror = site.serve(*tls("centre"), *urls)
    until_link(mirror, "up")
    mirror.dais("write", "/plant/up/Tank 1/Level", 2)
    until_sample(mirror, "/plant/up/Tank 1/Level", 2)
    assert until_link(mirror, "down", "bad")["objects"] == 0
