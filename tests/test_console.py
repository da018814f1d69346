"""The console, in a browser. Any script error or breach of the security policy fails a test."""

import signal
import subprocess
import urllib.parse

import pytest
from selenium.webdriver.common.keys import Keys

from browser import Browser
from harness import DATA, PLANT, ROOT, free_port
from web import Web, upload

WORKS = [ROOT / "examples/waterworks" / name for name in ("tags.csv", "model.json", "registry.xml")]
ROW = "[role=treeitem]"
WRITE = "[aria-label=Write]"


@pytest.fixture(scope="session")
def chromium():
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(chromium):
    chromium.resize(1440, 900)
    chromium.prefer("light")
    yield chromium
    chromium.run("try { localStorage.clear(); sessionStorage.clear() } catch {}")
    chromium.driver.get("about:blank")
    assert chromium.complaints() == []


def cursor(page):
    """What a screen reader is told of the tree's active row."""
    return page.run(
        """const row = document.querySelector("[role=tree]").ariaActiveDescendantElement;
        return row && [row.querySelector("a")?.textContent, row.ariaLevel, row.ariaPosInSet,
                       row.ariaSetSize, row.ariaExpanded].join(" ").trim()"""
    )


def write(page, value):
    page.type(f"{WRITE} input", value, Keys.ENTER)
    page.click("dialog button", "Write")


def test_script_errors_and_breaches_of_the_policy_are_noticed(page, server):
    page.open(server)
    page.see("h1", "plant")
    page.run("document.body.setAttribute('style', 'color: red')")
    page.run("setTimeout(() => (document.body.innerHTML = '<b>'))")
    said = []
    page.until(lambda: said.extend(page.complaints()) or "Uncaught TypeError" in str(said))
    assert "Content Security Policy" in str(said) and "TrustedHTML" in str(said)


def test_a_node_shows_its_values_names_and_links(page, site):
    server = site.serve(*WORKS)
    page.open(server)
    page.click(ROW, "High lift")
    page.see("[aria-label=Contents] tr", "Network pressure5.4 bargood")
    page.click("[aria-label=Contents] a", "P-510")
    page.see("[aria-label=Values] tr", "speed81good")
    assert page.fragment == "#/browse/plant/High%20lift/P-510"
    page.see(f"{ROW}[aria-selected=true]", "P-510")
    assert page.driver.title == "P-510 · daisd"
    assert sorted(page.rows("Names in other systems")) == [
        ["EMS", "WW_HLP1"],
        ["Maintenance", "10002051High lift pump 1"],
    ]
    server.dais("write", "/plant/High lift/P-510/speed", "64.5")
    page.see("[aria-label=Values] tr", "speed64.5good")

    (node,) = server.json("find", "*/High lift/P-510")
    for title, text in [("Pathname", node["pathname"]), ("ResourceID", node["id"])]:
        page.click(f"[aria-label='Copy the {title}']")
        page.see(f"[aria-label='Copy the {title}']", "Copied")
        page.type("#search", Keys.CONTROL, "v")
        assert page.see("#search").get_property("value") == text

    page.click("[aria-label='Names in other systems'] a", "EMS")
    page.see("h1", "WW_HLP1")
    assert page.fragment == "#/browse/WW/WW_HLP1?view=source%3AEMS"
    page.see(ROW, "WW_RAW_LVL")
    page.click("[aria-label=Relationships] a", "Clearwell")
    page.see("h1", "Clearwell")
    page.driver.back()
    page.see("h1", "WW_HLP1")
    page.choose("#view", "Everything")
    page.see("h1", "P-510")
    page.choose("#view", "Types")
    page.see("[aria-label=Contents] a", "Water works")
    page.open(server, "#/browse/plant/Nowhere")
    page.see("main [role=alert]", "no node in this view has the pathname /plant/Nowhere")


def test_the_tree_holds_few_of_very_many_children_and_obeys_the_keys(page, plain_site):
    tags = "".join(f"Big/T{i:06},{i}\n" for i in range(100_000))
    server = plain_site.serve(plain_site.file("t.csv", f"tag,value\n{tags}Z/last,1\n"))
    page.open(server, "#/browse/plant/Big/T054321")
    page.see(f"{ROW}[aria-selected=true]", "T054321")
    page.run("document.querySelector('[role=tree]').focus()")
    for keys, row in [
        ([Keys.DOWN], "T054322 3 54323 100000"),
        ([Keys.END], "Z 2 2 2 false"),
        ([Keys.RIGHT, Keys.RIGHT], "last 3 1 1"),
        ([Keys.LEFT, Keys.LEFT, Keys.UP], "T099999 3 100000 100000"),
    ]:
        page.press(*keys)
        page.until(lambda: cursor(page) == row)
        assert len(page.texts(ROW)) < 50
    page.press(Keys.ENTER)
    page.see("[aria-label=Values] td", "99999")
    page.run("document.querySelector('[role=tree]').scrollTop = 28 * 20003")
    page.see(ROW, "T020000")
    received = "return performance.getEntries().reduce((n, e) => n + (e.decodedBodySize ?? 0), 0)"
    assert page.run(received) < 1_000_000

    page.press(Keys.LEFT, Keys.ENTER)
    page.click("[aria-label=Contents] button", "Next")
    page.see("[aria-label=Contents]", "101–200 of 100,000")
    assert page.rows("Contents")[0][::2][:2] == ["T000100", "100"]
    page.click(f"{ROW}[aria-level='2'] .twisty")
    page.until(lambda: len(page.texts(ROW)) == 5)

    page.click(ROW, "Z")
    page.see(ROW, "last")
    upload(server, {"t.csv": "tag\nA/first\nZ/added\n"})
    expected = ["cir", "isa95", "plant", "A", "Big", "Z", "added", "last"]
    page.until(lambda: page.texts(f"{ROW} a") == expected)


def test_search_shows_results_and_errors_in_place(page, site):
    server = site.serve(*WORKS)
    page.open(server)
    page.see("h1", "plant")
    page.press("/", "filter 2/pdt", Keys.ENTER)
    page.see("main", "1 node found")
    page.see("[aria-label=Results] tr", "Filters / Filter 2 / PDT-221Head loss17.8 kPa")
    page.choose("[role=search] select", "Pattern")
    page.type("#search", "/plant/*/LT-###", Keys.ENTER)
    page.see("main", "3 nodes found")
    page.type("#search", "[a", Keys.ENTER)
    page.see("#search-problem", "no closing ]")
    page.choose("[role=search] select", "Expression")
    page.type("#search", "value > 3 + 1", Keys.ENTER)
    page.see("#search-problem", "column 11: arithmetic")
    assert page.texts("#search-problem mark") == ["+"]
    assert page.see("#search").get_attribute("aria-invalid") == "true"
    page.type("#search", "value > 7000", Keys.ENTER)
    page.see("[aria-label=Results] a", "FQ-502")
    page.driver.refresh()
    page.click("[aria-label=Results] a", "FQ-502")
    page.see("h1", "FQ-502")
    assert page.texts("#search-problem") == []


def test_odd_names_and_values_stay_text_and_have_urls(page, site):
    markup = "<img src=x onerror=alert(1)>"
    names = [markup, "a/b", "100%25 #1?&view=x", '"it\'s" [*]', "..", "\u202eמשאבה 1", "é" * 1000]
    objects = [
        {"elementId": str(i), "typeElementId": "Text", "displayName": name, "value": name}
        for i, name in enumerate(names)
    ]
    space = {"name": markup, "sources": "label = 'a/b'"}
    space["conditions"] = [{"name": markup, "logic": "true()"}]
    server = site.serve(site.file("odd.json", {"objects": objects, "conditionSpaces": [space]}))
    page.open(server)
    for name in names:
        page.click(f"{ROW} a", name)
        page.see("h1", name)
        page.see("[aria-label=Values] td", name)
        assert page.fragment == "#/browse/plant/" + urllib.parse.quote(name, safe="")
        assert page.run(
            "const m = document.querySelector('main'); return m.scrollWidth <= m.clientWidth"
        )
        page.type("#search", name[:20], Keys.ENTER)
        page.see("main", "1 node found")
        page.click("[aria-label=Results] a", name)
        page.see("h1", name)
    page.driver.refresh()
    page.see("h1", names[-1])
    for screen in ("Alarms", "Events"):
        page.click("#screens a", screen)
        page.see("h1", screen)
        page.see("td", markup)
        assert page.texts("main img") == []


def test_a_write_is_checked_confirmed_and_exact(page, server):
    page.open(server, "#/browse/plant/Tank%201/Level")
    page.type(f"{WRITE} input", "7,5", Keys.ENTER)
    page.see(f"{WRITE} [role=alert]", "“7,5” is not a number")
    page.type(f"{WRITE} input", "7.5", Keys.ENTER)
    page.see("dialog tr", "value5 m7.5 m")
    page.press(Keys.ENTER)  # A second Enter must not be enough.
    page.gone("dialog")
    write(page, "11")
    page.see(f"{WRITE} [role=alert]", "Not written: value: 11")
    assert server.read("/plant/Tank 1/Level")["value"] == 5
    for path, typed, value in [
        ("Tank 1/Level", " .5e1 ", 5.0),
        ("Tank 2/Free", "1e20", 1e20),
        ("Wide/Signed", "-9007199254740993", -9007199254740993),
        ("Tank 1/Note", '12 "n5" \\', '12 "n5" \\'),
    ]:
        page.open(server, f"#/browse/plant/{path}")
        page.see("h1", path.split("/")[1])
        write(page, typed)
        page.see(WRITE, "Written at")
        assert Web(server).read(path)["value"] == value
    server.dais("write", "/plant/Wide/Huge", str(2**64 - 1), "/plant/Tank 2/Free", "NaN")
    page.open(server, "#/browse/plant/Wide/Huge")
    page.see("[aria-label=Values] td", str(2**64 - 1))
    page.open(server, "#/browse/plant/Tank 2/Free")
    page.see("[aria-label=Values] td", "NaN")
    page.see("[aria-label=Trend]", "Shaded: bad, or not a number")


def test_writing_one_item_of_an_object_keeps_the_others(page, site):
    server = site.serve(*WORKS)
    web = Web(server)
    value = {**web.read("P-510")["value"], "starts": 2**53 + 1, "__proto__": {"n": [1e300, "s1"]}}
    web.write("P-510", {"value": value})
    page.open(server, "#/browse/plant/High%20lift/P-510")
    page.choose(f"{WRITE} select:has([value=standby])", "standby")
    write(page, "140.5")
    page.see(WRITE, "Written at")
    value.update(mode="standby", motor={"current": 140.5, "temperature": 68})
    assert web.read("P-510")["value"] == value
    web.write("P-510", {"value": None, "quality": "Bad"})
    page.see("[aria-label=Values] .flag", "bad (last known)")
    write(page, "1")
    page.see(f"{WRITE} [role=alert]", "its other items cannot be kept")
    assert web.read("P-510")["quality"] == "Bad"


def test_a_measurement_is_written_beside_its_constant_attributes(page, site):
    server = site.serve(DATA / "grid.xml")
    item = server.json("find", "--items", "*/value")[0]["pathname"]
    page.open(server, "#/browse" + item.removesuffix("/value"))
    page.see("#readout", "There is no value")
    write(page, "12.5")
    page.see("[aria-label=Values] td", "12.5")
    assert server.read(item)["value"] == 12.5


def test_a_trend_starts_from_history_and_runs_on(page, site):
    rows = "time,x\n2024-01-01T10:00:00Z,3\n2024-01-01T11:00:00Z,-8\n2024-01-01T12:00:00Z,5\n"
    server = site.serve(site.file("t.csv", "tag,type\ns/x,double\n"), site.file("s.csv", rows))
    page.open(server, "#/browse/plant/s/x")
    page.see("#readout", "Lowest -8Highest 5")
    assert page.see(".line.good").get_attribute("d").count("V") == 2
    page.see(".chart").send_keys(Keys.LEFT, Keys.LEFT)
    page.see("#readout", ":00 -8good")
    page.press(Keys.TAB)
    page.choose("[aria-label=Span]", "1 hour")
    page.see("#readout", "Lowest 5Highest 5")
    Web(server).write("s/x", {"value": 1.7e308, "quality": "Uncertain"})
    page.see("#readout", "Lowest 5Highest 1.7e+308Dashed: uncertain")


def test_alarms_are_acknowledged_and_logged(page, site):
    server = site.serve(DATA / "alarms.csv")
    page.open(server, "#/alarms")
    page.see(".empty", "No alarm is active")
    server.dais("write", "/plant/South/Flow", "5", "/plant/North/Tank/Level", "9.5")
    page.see(".lead", "2 alarms, 2 unacknowledged")
    page.see("#alarm-count [aria-label='2 alarms, 2 unacknowledged']")
    assert [row[:2] for row in page.rows("Most urgent first")] == [
        ["Critical 900", "North / Tank / Level"],
        ["Warning 600", "South / Flow"],
    ]
    page.click("td button", "Acknowledge")
    page.type("dialog input", "<b>on it", Keys.ENTER)
    page.see("td", "By HTTP client: <b>on it")
    states = [alarm["state"] for alarm in server.json("alarms", "/plant/North")]
    assert states == ["active, acknowledged"]
    server.dais("write", "/plant/South/Flow", "50")
    page.see("td", "Cleared")
    page.click("button", "Acknowledge all shown")
    page.click("dialog button", "Acknowledge")
    page.see(".lead", "1 alarm, 0 unacknowledged")
    page.click("td a", "Level")
    page.see("[aria-label=Alarms] td", "HiHi")
    page.see(f"{ROW}:has(.flag)", "North")

    page.click("#screens a", "Events")
    page.see("td", "Alarm cleared")
    for _ in range(2):
        Web(server).put(*[("South/Plain", {"value": i}) for i in range(60)])
    page.until(lambda: len(page.rows("Newest first")) == 100)
    page.click("button:enabled", "Older")
    page.see("td", "has started")
    page.choose("[aria-label=Kind]", "Alarms")
    expected = ["Acknowledged", "Alarm cleared", "Acknowledged", "Alarm raised", "Alarm raised"]
    page.until(lambda: [row[1] for row in page.rows("Newest first")] == expected)


def test_status_lists_sessions_and_groups(page, site, server):
    page.open(server, "#/status")
    page.see(".empty", "No DAIS client")
    command = [site.build / "dais", "--server", server.address, "watch", "/plant/Wide/*"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as watcher:
        try:
            page.see("[aria-label=Groups] tr", "Subscribed")
            page.see(".tiles", "DAIS sessions1DAIS groups1")
            assert page.rows("Groups")[0][4] == "3" and len(page.rows("Sessions")) == 1
        finally:
            watcher.terminate()


def test_a_mirror_takes_writes_and_acknowledgements_and_shows_its_outage(page, site):
    upstream = site.serve(DATA / "alarms.csv")
    site.db = site.folder / "mirror.db"
    server = site.serve("--mirror", f"up={upstream.address}")
    page.open(server, "#/status")
    page.see("[aria-label=Mirrors] tr", f"up{upstream.address}Up")
    page.click("[aria-label=Mirrors] a", "up")
    page.click(ROW, "South")
    page.click(ROW, "Flow")
    page.see("h1", "Flow")
    write(page, "5")
    page.click("[aria-label=Alarms] button")
    page.click("dialog button", "Acknowledge")
    page.see("[aria-label=Alarms] td", "By HTTP client")
    assert upstream.read("/plant/South/Flow")["value"] == 5
    assert [alarm["state"] for alarm in upstream.json("alarms")] == ["active, acknowledged"]

    upstream.dais("write", "/plant/North/Tank/Heat", "90")
    page.see("#alarm-count", "2")
    upstream.kill()
    page.see("[aria-label=Values] tr", "5 l/sbad (last known)")
    write(page, "6")
    page.see(f"{WRITE} [role=alert]", "Not confirmed")
    page.click("#screens a", "Alarms")
    page.click("button:enabled", "Acknowledge all shown")
    page.click("dialog button", "Acknowledge")
    page.see("[role=alert]", "1 alarm could not be acknowledged")
    page.click("#screens a", "Status1 down")
    page.see("[aria-label=Mirrors] .flag", "Down")


def test_files_are_imported_by_dropping_them(page, site):
    server = site.serve("--max-body", "4000")
    page.open(server)
    page.see(".empty", "Nothing is in here yet")
    page.drop(site.file("bad.csv", "tag,max\nx,high\n"), site.file("big.csv", "x" * 3000))
    page.click("button:enabled", "Import")
    page.see("[role=alert]", "the server takes 3,000")
    page.click("[aria-label='Remove big.csv']")
    page.click("button:enabled", "Import")
    page.see("[role=alert]", "Nothing was imported: bad.csv:2")
    page.click("[aria-label='Remove bad.csv']")
    page.drop(site.file("tägs.csv", "tag;value\r\nKühler;1,5\r\n".encode("utf-16")))
    page.type("[name=under]", "Site 2")
    page.click("button:enabled", "Import")
    page.see(".outcome", "Imported tägs.csv")
    assert server.read("/plant/Site 2/Kühler")["value"] == 1.5
    page.click("a", "See the plant")
    page.see(ROW, "Site 2")


def test_tokens_sign_in_and_a_reader_is_told_what_it_may_not_do(page, site):
    reader, writer = site.token("read"), site.token("write")
    server = site.serve("--tokens", "tokens", DATA / "alarms.csv")
    page.open(server, "#/browse/plant/South/Flow")
    page.type("#token", "wrong", Keys.ENTER)
    page.see("[role=alert]", "not valid")
    page.type("#token", reader, Keys.ENTER)
    page.see(WRITE, "Writing needs the role write, and the token “read” has read.")
    assert not page.see(f"{WRITE} input").is_enabled()
    server.dais("write", "/plant/South/Flow", "5")
    page.see("[aria-label=Values] td", "5 l/s")
    page.click("#screens a", "Alarms")
    page.see("td", "Not yet")
    page.see(".note", "Acknowledging needs the role write")
    assert page.texts("main button:enabled") == []
    page.click("#screens a", "Import")
    page.see(".note", "Importing needs the role admin")
    page.click("#screens a", "Plant")
    page.click("#sign-out")
    page.type("#token", writer, Keys.ENTER)
    write(page, "60")
    page.see("[aria-label=Values] td", "60 l/s")
    assert writer not in page.driver.current_url + page.run("return JSON.stringify(localStorage)")
    site.daisd("token", "--tokens", "tokens", "remove", "write")
    page.see("[role=alert]", "The token is not valid")
    assert "Flow" not in page.run("return document.body.textContent")


def test_a_lost_link_is_told_and_heals(page, site):
    address = ["--http", f"127.0.0.1:{free_port()}"]
    server = site.serve(*address, *PLANT)
    page.open(server, "#/browse/plant/Tank%201/Level")
    page.see("[aria-label=Values] td", "5 m")
    server.process.send_signal(signal.SIGSTOP)
    try:
        page.see("#lost", "The link to the server is lost. What you see is from 20")
    finally:
        server.process.send_signal(signal.SIGCONT)
    page.until(lambda: page.texts("#lost") == [""])
    server.stop()
    page.see("#lost", "is lost")
    assert page.see(".value", "5 m").value_of_css_property("text-decoration-line") == "line-through"
    write(page, "6")
    page.see(f"{WRITE} [role=alert]", "The server did not answer")
    server = site.serve(*address, site.file("more.csv", "tag\nTank 1/Added\n"))
    server.dais("write", "/plant/Tank 1/Level", "8")
    page.see("[aria-label=Values] td", "8 m")
    page.see(ROW, "Added")
    assert page.texts("#lost") == [""]
    server.stop()
    site.db = site.folder / "other.db"
    site.serve(*address, site.file("other.csv", "tag\nOther\n"))
    page.see("h1", "Not found")
    page.until(lambda: page.texts(f"{ROW} a") == ["cir", "isa95", "plant", "Other"])
    assert page.texts(".value") == []


def test_themes_and_narrow_windows(page, site):
    server = site.serve(*WORKS)
    server.dais("write", "/plant/Dosing/AIC-301.SP", "1")
    page.open(server, "#/browse/plant/Dosing/AIC-301.SP")

    def is_dark():
        return (
            int(page.see("body").value_of_css_property("background-color")[5:].split(",")[0]) < 99
        )

    page.see("#readout", "Highest")
    assert not is_dark()
    page.prefer("dark")
    page.click("#theme", "Light theme")
    page.driver.refresh()
    page.see("#theme", "Dark theme")
    assert not is_dark()
    page.click("#theme")
    assert is_dark()
    page.resize(380, 700)
    for fragment in ("browse/plant/Dosing", "events"):
        page.open(server, f"#/{fragment}")
        page.see("tr", "AIC-301.SP")
        script = "return [...document.querySelectorAll('html, #panes, .table')]"
        assert page.run(script + ".every((e) => e.scrollWidth <= e.clientWidth)")
