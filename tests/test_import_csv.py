"""Tag lists and series, as people and spreadsheets save them."""

import os
import pty
import re
import subprocess
import uuid

import pytest

from harness import wait_until

TAGS = """\
path,type,unit,description,min,max,value
Kessel/Süd,double,°C,"Vorlauf, außen",-0.5,1250.5,20.25
Kessel/Zähler,int,,,,,12
Kessel/An,boolean,,,,,true
"""

SERIES = """\
time,Temp °C,Run
2024-03-25 13:05:00,1.5,true
2024-03-25 13:05:30,,false
2024-03-25 13:05:10,-2.25,true
"""


def semicolons(text):
    return re.sub(r",(?! )", ";", text)


SAVED = {
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16 with no mark": lambda t: t.encode("utf-16-be"),
    "windows-1252": lambda t: t.encode("cp1252"),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "tabs": lambda t: semicolons(t).replace(";", "\t"),
    "semicolons": semicolons,
    "decimal commas": lambda t: semicolons(t).replace(".", ","),
    "thousands": lambda t: semicolons(t).replace(".", ",").replace("1250", "1.250"),
    "sep line": lambda t: "sep=;\n" + semicolons(t),
    "title and empty rows": lambda t: "Plant export,,\n,,\n\n" + t.replace("\n", "\n,,\n"),
    "padding": lambda t: re.sub(r',(?![ "])', " , ", t),
    "empty columns around": lambda t: "".join(f",{line},,\n" for line in t.splitlines()),
    "shouted": lambda t: t.replace("time", "TIME")
    .replace("path,type,unit", "Path,TYPE,Unit")
    .replace("true", "TRUE"),
    "sep line with another mark": lambda t: "sep=!\n" + semicolons(t).replace(";", "!"),
    "title with dates": lambda t: "Site,North\nDate,2024-05-31\n2024-05-31,by Ann\n\n" + t,
    "columns in another order": lambda t: re.sub(r"(?m)^([^,]*),(.*)$", r"\2,\1", t),
    "numbered by pandas": lambda t: "".join(
        f"{i - 1 if i else ''},{line}\n" for i, line in enumerate(t.splitlines())
    ),
    "from sqlcmd": lambda t: t.replace("\n", "\n----,--,---\n", 1) + "\n(3 rows affected)\n",
    "markdown table": lambda t: "".join(
        f"| {line.replace(';', ' | ')} |\n"
        for line in semicolons(t).replace("\n", "\n---;:-:;---\n", 1).splitlines()
    ),
    "decomposed": lambda t: t.replace("ü", "u\u0308"),
}


def snapshot(server, under):
    """All items below a node; times only where the file gives them."""
    items = server.json("find", "--items", "--under", under)
    return {
        item["pathname"].removeprefix(under): (
            item["type"],
            item["value"],
            (item["timestamp"] or "").startswith("2024") and item["timestamp"],
        )
        for item in items
    }


@pytest.mark.parametrize(
    "clean, expected",
    [
        (
            TAGS,
            {
                "/Kessel/S%C3%BCd/maxValue": ("double", 1250.5, False),
                "/Kessel/An/value": ("boolean", True, False),
            },
        ),
        (
            SERIES,
            {
                "/file/Temp%20%C2%B0C/value": ("double", -2.25, "2024-03-25T13:05:10Z"),
                "/file/Run/value": ("boolean", False, "2024-03-25T13:05:30Z"),
            },
        ),
    ],
    ids=["tags", "series"],
)
def test_however_it_was_saved(site, clean, expected):
    forms = {"clean": str, **SAVED}
    for number, save in enumerate(forms.values()):
        site.daisd("import", "--under", number, site.file("file.csv", save(clean)))
    server = site.serve()
    reference = snapshot(server, "/plant/0")
    assert expected.items() <= reference.items()
    for number, name in enumerate(forms):
        assert snapshot(server, f"/plant/{number}") == reference, name


def test_date_spellings(site):
    spellings = [
        "2024-03-25T13:05:00Z",
        "2024-03-25T14:05:00+01:00",
        "2024-03-25 13:05",
        "2024/3/25 13:05:00 UTC",
        "25.03.2024 13:05:00",
        "25.3.24 13:05",
        "25/03/2024 13:05",
        "3/25/2024 1:05:00 PM",
        "25-Mar-24 13:05:00",
        "Mar 25, 2024 1:05 pm",
        "Monday, 25 March 2024 13:05",
        "20240325T130500",
        "25-03-2024 13.05.00",
        "1711371900",
        "1711371900000",
        "45376.545138889",
    ]
    files = [site.file(f"{i}.csv", f'Time;x\n"{text}";1\n') for i, text in enumerate(spellings)]
    files.append(site.file("apart.csv", "Date;Time;x\n25.03.2024;13:05:00;1\n"))
    files.append(site.file("clock first.csv", "Time;Date;x\n13:05:00;25.03.2024;1\n"))
    files.append(site.file("last.csv", "x;Date/Time (UTC)\n1;45376.545138889\n"))
    rows = site.serve(*files).json("read", "/plant/*/x")
    assert [row["timestamp"] for row in rows] == ["2024-03-25T13:05:00Z"] * len(files)


@pytest.mark.parametrize(
    "text, message, flag, expected",
    [
        (
            "time,x\n01/02/2024 10:00,1\n",
            ':2: "01/02/2024 10:00" is ambiguous',
            ["--date-order", "mdy"],
            (1, "2024-01-02T10:00:00Z"),
        ),
        (
            "time,x\n24-02-01 10:00,1\n",
            "the year may be first or last",
            ["--date-order", "ymd"],
            (1, "2024-02-01T10:00:00Z"),
        ),
        (
            "time;x\n2024-01-01;1.250\n",
            ':2: x "1.250" is ambiguous',
            ["--decimal", "comma"],
            (1250, "2024-01-01T00:00:00Z"),
        ),
        (
            'time,x\n2024-01-01,"1,250"\n',
            ':2: x "1,250" is ambiguous',
            ["--decimal", "point"],
            (1250, "2024-01-01T00:00:00Z"),
        ),
        (
            "time,x\n2024-01-01,Насос\n".encode("cp1251"),
            ":2: the text is not UTF-8",
            ["--encoding", "cp1251"],
            ("Насос", "2024-01-01T00:00:00Z"),
        ),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(site, text, message, flag, expected):
    file = site.file("f.csv", text)
    complaint = site.daisd("import", file, status=1).stderr
    assert message in complaint and flag[0] in complaint
    row = site.serve(*flag, file).read("/plant/f/x")
    assert (row["value"], row["timestamp"]) == expected


def test_one_row_can_settle_the_rest(site):
    file = site.file("f.csv", "time;x;y\n01/02/2024;1.250;\n13/01/2024;;0,5\n")
    row = site.serve(file).read("/plant/f/x")
    assert (row["value"], row["timestamp"]) == (1250, "2024-02-01T00:00:00Z")


def test_local_times_across_the_end_of_summer(site):
    file = site.file("f.csv", "time,x,y\n2024-10-27 02:30,1,\n2024-10-27 02:10,,2\n")
    server = site.serve("--timezone", "Europe/Oslo", file)
    assert [row["timestamp"] for row in server.json("read", "/plant/f/*")] == [
        "2024-10-27T00:30:00Z",
        "2024-10-27T01:10:00Z",
    ]


@pytest.mark.parametrize(
    "text, message",
    [
        ("", ":1: the file is empty"),
        ("a,b\n1,2\n", ":1: cannot tell what this file holds"),
        (b"PK\3\4rest", ":1: this is a zip archive or a spreadsheet"),
        ("{\\rtf1 path}", ":1: this is rich text; save it as plain text"),
        ('// The plant\n{"objects": []}', ":2: JSON starts here; remove the text or the comment"),
        ("This XML file has no style.\n\n<a/>", ":3: XML starts here"),
        ("serial,Installed\n7,2024-01-01\n", ':1: the column "Installed" holds times. If this is'),
        ("x,time,end\n1,2024-01-01,2024-01-02\n", ':1: the column "time" holds times. If this'),
        ("time,x\n05:00.0,1\n", ':2: "05:00.0" is not a time'),
        ("time,x\n2024-01-01,1\n,2\n", ":3: the row has no time"),
        ("date,time,x\n2024-01-01,1:00,1\n2024-01-01,noon,2\n", ':3: "noon" is not a time of day'),
        ('path,description\na,b\n"c,""d, e"""\n', ":3: the whole row is in quotes"),
        ("daisd,ERP\na,#REF!\n", ':2: "#REF!" is a spreadsheet\'s error'),
        ("daisd;ERP\na;1,23457E+11\n", ':2: "1,23457E+11" is a number that a spreadsheet has'),
        (b'<?xml version="1.0" encoding="ANSI"?><\xe9/>', 'the declared encoding "ANSI" is not'),
        (b"path\nab\0c\n", ":2: this is not a text file"),
        ('path,max\na,1\n\nb,"1,2,3"\n', ':4: max "1,2,3" is not a number'),
        (
            'path,description\na,"two\nlines"\nb,x,y\n',
            ":4: the row has 3 cells, but the header on line 1 has 2",
        ),
        ('path,description\na,"open\nb,x\n', ":2: a quote opens in this row and is never closed"),
        ("path,type\na,quaternion\n", ':2: type "quaternion" is not known'),
        ("path,access\na,maybe\n", ':2: access "maybe" is not known'),
        ("path,type,value\na,int,1.5\n", ':2: value "1.5" is not a whole number'),
        ("path,type,value\na,int,3000000000\n", ':2: value "3000000000" is out of range'),
        ("path,min,max\na,2,1\n", ":2: min 2 is above max 1"),
        ("path,unit\na,m\na,s\n", ':3: the tag "a" is already on line 2'),
        ("path,unit\n,m\n", ":2: the row has nothing in its path column"),
        ("path,unit,Unit\na,m,m\n", ':1: the header has "Unit" twice'),
        ("path\n" + "a/" * 200 + "b\n", "more than 128 levels deep"),
        ("path\n" + "a" * 3000 + "\n", "more than 2048 bytes"),
        ("time,x,x\n2024-01-01,1,2\n", ':1: the header has "x" twice'),
        ("time,x\n2024-01-01,1\nsoon,2\n", ':3: "soon" is not a time'),
        (
            "time,x\n2024-01-01,1\n2024-02-30,2\n",
            ':3: "2024-02-30" is not a date and time that exists',
        ),
        ("time,x\n2024-01-01,1\n2024-01-02,2\n2024-01-03,oops\n", ':4: x "oops" is not a number'),
        (
            "time,x\n13/01/2024,1\n01/14/2024,2\n",
            ":3: the day and month are not in the same order as on line 2",
        ),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_an_error_names_file_line_and_reason_and_leaves_the_store(site, text, message):
    good, bad = site.file("good.csv", TAGS), site.file("bad.csv", text)
    complaint = site.daisd("import", good, bad, status=1).stderr
    assert "bad.csv:" in complaint and message in complaint
    assert not site.db.exists()


def test_importing_again_keeps_ids_and_live_values(site):
    server = site.serve(
        site.file("t.csv", "tag,unit,max,value,Note\na,m,5,1,x\nb,m,5,1,x\nc,m,5,1,x\n")
    )
    ids = server.json("ls", "/plant")
    server.dais("write", "/plant/a", "2", "/plant/c", "3")
    server.stop()
    site.daisd("import", site.file("bad.csv", "tag,max\na,9\nb,x\n"), status=1)
    server = site.serve(
        site.file("t.csv", "tag,type,unit,value\na,double,,4\nb,double,km,4\nc,int,m,4\n")
    )
    assert [row["id"] for row in server.json("ls", "/plant")] == [row["id"] for row in ids]
    assert {
        path: value
        for path, value in server.values().items()
        if "/Note" not in path and "/max" not in path
    } == {
        "/plant/a/value": 2,
        "/plant/b/engineeringUnit": "km",
        "/plant/b/value": 4,
        "/plant/c/engineeringUnit": "m",
        "/plant/c/value": 3,
    }
    assert server.read("/plant/a/maxValue")["value"] == 5
    assert server.json("ls", "/plant")[2]["type"] == "Discrete"


def test_ids_are_fixed_by_name(site):
    """Worked out apart from the server: they are a promise to clients."""
    server = site.serve(site.file("t.csv", "tag\nWell 1/P\n"))
    space = uuid.UUID("6f1d3c52-8b0e-4a57-9c44-d2a15e7b90c3")
    assert server.json("ls", "/plant/Well 1")[0]["id"] == str(uuid.uuid5(space, "object:Well 1/P"))
    analog = uuid.uuid5(space, "builtin-type:Analog")
    assert server.json("ls", "/plant/Well 1/P")[0]["id"] == str(
        uuid.uuid5(analog, "property-7:value")
    )


def test_a_replay_loops_stamped_now(site):
    file = site.file(
        "r.csv", "time,x\n2020-01-01 00:00:00,1\n2020-01-01 00:01:00,2\n2020-01-01 00:02:00,3\n"
    )
    server = site.serve("--replay", file, "--replay-speed", "600")
    start = server.json("status")["startTime"][:4]
    seen = []

    def lapped():
        row = server.read("/plant/r/x")
        assert row["timestamp"][:4] >= start
        seen.append(row["value"])
        return len(seen) > 1 and seen[-1] < seen[-2]

    wait_until(lapped)
    assert (
        "only a series can be replayed"
        in site.daisd(
            "serve",
            "--db",
            "other.db",
            "--iiop",
            "127.0.0.1:0",
            "--replay",
            site.file("t.csv", TAGS),
            status=1,
        ).stderr
    )


def test_progress_shows_on_a_terminal_only(plain_site):
    file = plain_site.file("big.csv", "tag\n" + "".join(f"t{i}\n" for i in range(50000)))
    assert "%" not in plain_site.daisd("import", "--under", "a", file).stderr
    ours, theirs = pty.openpty()
    subprocess.run(
        [plain_site.build / "daisd", "import", "--db", plain_site.db, file],
        stderr=theirs,
        check=True,
    )
    assert re.search(rb"big\.csv +\d+%.*storing +\d+%", os.read(ours, 65536))
    os.close(ours)
    os.close(theirs)


def test_markdown_fences_are_not_rows(site):
    server = site.serve(site.file("t.csv", "```csv\npath,value\nA,1\n```\n"))
    assert server.values() == {"/plant/A/value": 1}


def test_a_row_of_totals_is_warned_of(site):
    warning = site.daisd("import", site.file("t.csv", "path,value\nA,1\nB,2\nTotal,3\n")).stderr
    assert 't.csv:4: the last row, "Total", is imported as a tag' in warning


def test_a_series_leaves_out_its_units_and_totals(site):
    text = "time,x\n,bar\n2024-01-01,1\n2024-01-02,2\nTotal:,3\nAverage,1.5\n"
    server = site.serve(site.file("f.csv", text))
    assert server.values() == {"/plant/f/x/value": 2}
    assert "f.csv:2: a further row of the header is left out" in server.log
    assert 'f.csv:6: the row "Average" is left out' in server.log


def test_a_sample_a_row_is_warned_of(site):
    file = site.file("f.csv", "time,tag,value\n2024-01-01,a,1\n2024-01-02,b,2\n")
    assert "give each tag a column of its own" in site.daisd("import", file).stderr


@pytest.mark.parametrize(
    "text, rows, warning",
    [
        ("daisd,ERP\na,1\nb,2\nTotal,3\n", ["a,1", "b,2"], ':4: the row "Total" is left out'),
        ("ERP,daisd\n1,a\nSumme,\n", ["a,1"], ':3: the row "Summe" is left out'),
        ("daisd,ERP\nSum,1\nTotal,FQ-1\n", ["Sum,1", "Total,FQ-1"], ""),
        ("ERP,daisd\n20000123,a\n20000124,b\n", ["a,20000123", "b,20000124"], ""),
        ("daisd,ERP\na,NULL\nb,#NV\nc,\u2013\nd,1\n", ["a,", "b,", "c,", "d,1"], ""),
    ],
    ids=["total", "total of nothing", "no totals", "numbers like dates", "no names"],
)
def test_what_is_a_name_in_a_cross_reference(site, text, rows, warning):
    files = site.file("tags.csv", "tag\nSum\n"), site.file("names.csv", text)
    said = site.daisd("import", *files).stderr
    assert warning in said and ("left out" in said) == bool(warning)
    exported = site.daisd("export", "--format", "csv").stdout.replace('"', "").split()
    assert exported[0] == "\ufeffdaisd,ERP" and sorted(exported[1:]) == rows


def test_a_source_is_named_as_a_request_would_name_it(site):
    site.daisd("import", site.file("names.csv", "daisd,Old  EMS\na,b\n"))
    assert "<SourceID>Old EMS</SourceID>" in site.daisd("export", "--format", "cir").stdout
    model = site.file("model.json", {"registries": [{"ID": "Old  EMS"}]})
    assert 'the Registry "Old  EMS"' in site.daisd("import", model, status=1).stderr
