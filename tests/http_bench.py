"""Measures POST /v1/objects/value with wrk, beside a bare handler that sends the same bytes.

Build first, with: make -C build daisd tests/http-bare
"""

import json
import pathlib
import random
import re
import statistics
import subprocess
import tempfile

from harness import BUILDS, run, Site
from web import Web

TAGS, TURNS = 100_000, 7


def rate(script, url):
    report = run("wrk", "-t1", "-c16", "-d1s", "-s", script, url + "/v1/objects/value").stdout
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    return float(re.search(r"Requests/sec:\s*(\S+)", report)[1])


def compare(site, server, count, target):
    ids = [f"Area{i // 1000}/Tag{i}" for i in random.Random(count).sample(range(TAGS), count)]
    body = json.dumps({"elementIds": ids})
    script = site.file(
        "post.lua",
        f'wrk.method = "POST"\nwrk.body = [==[{body}]==]\n'
        'wrk.headers["Content-Type"] = "application/json"\n',
    )
    with Web(server).open("POST", "/objects/value", body) as response:
        answer = site.file("answer.json", response.read())
    assert json.loads(answer.read_text())["success"]
    command = [site.build / "tests/http-bare", answer]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as bare:
        urls = server.url, f"http://127.0.0.1:{int(bare.stdout.readline())}"
        turns = [[rate(script, url) for url in urls] for _ in range(TURNS)]
    ours, theirs = map(statistics.median, zip(*turns))
    print(f"  {count:3} ids {ours:7.0f} requests/s, bare {theirs:7.0f}", end="")
    print(f" {ours / theirs:5.2f} x  {target}")


def main():
    with tempfile.TemporaryDirectory() as folder:
        site = Site(BUILDS["plain"], pathlib.Path(folder))
        rows = "".join(f"Area{i // 1000}/Tag{i},{i}.25\n" for i in range(TAGS))
        try:
            server = site.serve(site.file("tags.csv", "path,value\n" + rows))
            print("POST /v1/objects/value")
            compare(site, server, 1, "0.6, aim 0.9")
            compare(site, server, 100, "0.25, aim 0.5")
        finally:
            site.close()


if __name__ == "__main__":
    main()
