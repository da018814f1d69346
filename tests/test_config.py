"""The configuration file, as people and Windows save it."""

import random
import re

import pytest

from harness import ROOT, run, wait_until

CLEAN = "[daisd]\ndb = Süd store.db\nunder = Süd\n"


def imported(site, contents):
    """Imports a tag with that configuration; gives the stores made, and the tag's elementId."""
    (site.folder / "etc").mkdir()
    config = site.file("etc/daisd.conf", contents)
    daisd = site.build / "daisd"
    run(daisd, "import", "--config", config, site.file("t.csv", "tag\nx\n"), cwd=site.folder)
    model = run(daisd, "export", "--config", config, "--format", "json", cwd=site.folder).stdout
    stores = [str(path.relative_to(site.folder)) for path in site.folder.rglob("*.db*")]
    return stores, re.findall(r'"elementId": ?"([^"]*/x)"', model)


SAVED = {
    "clean": CLEAN,
    "byte-order mark": "\ufeff" + CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "UTF-16 of Notepad": ("\ufeff" + CLEAN.replace("\n", "\r\n")).encode("utf-16-le"),
    "UTF-16 big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "no blanks": "[daisd]\ndb=Süd store.db\nunder=Süd\n",
    "blanks": "\n  [ daisd ] \n\n\tdb\t=\tSüd store.db \n   under   =   Süd\t\n\n",
    "no-break spaces": "[daisd]\u00a0\n\u00a0db\u00a0=\u00a0Süd store.db\u00a0\nunder = Süd\n",
    "comments": "# a = b\n; [c]\n[daisd]\n  #db = x\ndb = Süd store.db\n;under = y\nunder = Süd\n",
    "trailing comments": "[daisd] # main\ndb = Süd store.db  # it's here\nunder = Süd\t; a = b\n",
    "quotes": "[daisd]\ndb = \"Süd store.db\"\nunder = 'Süd'\n",
    "quotes and comments": '[daisd]\ndb = "Süd store.db" #"x"\nunder = \'Süd\' ; it\'s\n',
    "curly quotes": "[daisd]\ndb = “Süd store.db”\nunder = ‘Süd’\n",
    "a key twice": "[daisd]\ndb = first.db\nunder = Süd\ndb = Süd store.db\n",
    "the section twice": "[daisd]\ndb = Süd store.db\n[daisd]\nunder = Süd\n",
    "two files joined": "\ufeff[daisd]\ndb = Süd store.db\n\ufeff[daisd]\nunder = Süd\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_reads_like_a_clean_file(site, form):
    assert imported(site, SAVED[form]) == (["etc/Süd store.db"], ["Süd/x"])


@pytest.mark.parametrize(
    "written, meant",
    [
        ('"Pump #1"', "Pump #1"),
        ("'A ; B' ; C", "A ; B"),
        ("Pump#1;2", "Pump#1;2"),
        ("a=b", "a=b"),
        ("O'Neill's", "O'Neill's"),
        ("'t Zand", "'t Zand"),
        ("'A' and 'B'", "'A' and 'B'"),
        ("$HOME", "$HOME"),
    ],
)
def test_a_value_stays_text(site, written, meant):
    assert imported(site, f"[daisd]\nunder = {written}\n")[1] == [meant + "/x"]


def refusal(site, contents):
    error = site.daisd("serve", "--config", site.file("c.conf", contents).name, status=2).stderr
    assert not site.db.exists()
    return error


@pytest.mark.parametrize(
    "contents, message",
    [
        ("[daisd]\n\nevent-day = 1\n", '3: "event-day" is not a setting; did you mean event-days?'),
        ("[daisd]\nEvent_Days = 1\n", "2: .* did you mean event-days?"),
        ("[daisd]\n--tokens = t\n", "2: .* did you mean tokens?"),
        ("[daisd]\ncolour = red\n", '2: "colour" is not a setting; `daisd serve --help`'),
        ("[daisd]\nconfig = other.conf\n", '2: "config" is not a setting'),
        ("[daisd]\r\n\r\nbogus = 1\r\n", '3: "bogus"'),
        ("[daisd]\r\rbogus = 1\r", '3: "bogus"'),
        ("\ufeff[daisd]\r\n\r\nbogus = 1\r\n".encode("utf-16-le"), '3: "bogus"'),
        ("# none\ndb = x.db\n", r"2: settings go below a line \[daisd\]"),
        ("\n[dasid]\n", r"2: \[dasid\] is not a section; use \[daisd\]"),
        ("[daisd\n", r"1: .*\]"),
        ("[daisd] db = x.db\n", r"1: .*\]"),
        ("[mirror]\n", r"1: \[mirror\] is not a section; .*\[mirror NAME\]"),
        ("[mirror A]\nurll = x\n", "2: .* did you mean url?"),
        ("[mirror A]\n\nmax-body = 5\n", r"3: max-body goes below \[daisd\], not \[mirror A\]"),
        ("[daisd]\ndb: x.db\n", "2: the line is not KEY = VALUE"),
        ("[daisd]\n= x\n", "2: the line is not KEY = VALUE"),
        ("[daisd]\ndb =\n", "2: db: it is empty"),
        ("[daisd]\ndb = # none\n", "2: db: it is empty"),
        ("[daisd]\nunder = Pump #1\n", "2: .*quotes"),
        ('[daisd]\ndb = "x.db\n', "2: .*quote"),
        ("[daisd]\nmax-body = 16M\n", '2: max-body: "16M" is not a whole number'),
        ("[daisd]\nsession-idle = 1,5\n", '2: session-idle: "1,5" is not a number'),
        ("[daisd]\nhttp = 8095\n", '2: http: "8095" is not HOST:PORT'),
        (b"[daisd]\n\nunder = a\0b\nbogus = 1\n", "3: "),
    ],
)
def test_a_fault_is_named_with_its_line(site, contents, message):
    assert re.match(r"daisd: c\.conf:" + message, refusal(site, contents))


def keys(site, *commands):
    helps = "".join(site.daisd(command, "--help").stdout for command in commands)
    return sorted(set(re.findall(r"^  --([\w-]+)", helps, re.MULTILINE)) - {"config"})


def test_any_key_with_a_wrong_letter_is_refused_and_a_near_one_offered(site):
    chance = random.Random(9)
    known = keys(site, "serve")
    for key in chance.sample([key for key in known if len(key) > 4], 12):
        at, blank_lines = chance.randrange(len(key)), chance.randrange(5)
        rest = at + chance.randrange(2)
        slip = key[:at] + "z" + key[rest:]
        error = refusal(site, "[daisd]\n" + "\n" * blank_lines + f"{slip} = 1\n")
        assert f':{blank_lines + 2}: "{slip}" is not a setting; did you mean {key}?' in error


def test_a_missing_file_is_named(site):
    assert "none.conf" in site.daisd("serve", "--config", "none.conf", status=2).stderr


def test_keys_that_may_be_repeated_add_up_with_the_options(site):
    for name in "abc":
        site.file(f"{name}.csv", "time,x\n2026-01-01T00:00:00Z,1\n2026-01-01T00:00:01Z,1\n")
    config = site.file("c.conf", "[daisd]\nreplay = a.csv\nreplay = b.csv\n")
    server = site.serve("--config", config, "--replay", "c.csv")
    assert sorted(server.values()) == [f"/plant/{name}/x/value" for name in "abc"]


def test_a_section_sets_up_a_mirror(site):
    upstream = site.serve("--db", "upstream.db", site.file("t.csv", "tag,value\nx,7\n"))
    text = f'\ufeff[mirror  North]  ; the old works\r\nurl = "{upstream.address}"\r\n'
    server = site.serve("--config", site.file("c.conf", text))
    wait_until(lambda: 7 in server.values().values())
    assert all(pathname.startswith("/plant/North/") for pathname in server.values())


def test_the_manual_names_every_key(site):
    page = (ROOT / "docs/configuration.md").read_text()
    table = page.split("## Settings")[1].split("## Limits")[0]
    assert sorted(re.findall(r"`([\w-]+)`", table)) == keys(site, "serve", "import", "export")
