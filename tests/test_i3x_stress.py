"""Many i3X clients at once."""

import concurrent.futures
import http.client
import json

from harness import PLANT, wait_until
from web import Subscription, updates, upload, vqt, Web

ROUNDS = 100


def pump(number):
    return {"running": number % 2 == 0, "speed": None, "motor": {"current": number}}


def test_no_value_is_torn_or_lost_while_the_model_changes(server):
    web = Web(server)
    web.write("p1", vqt(pump(0)))
    streamed, synced = Subscription(web, "p1"), Subscription(web, "p1")

    def write():
        for i in range(1, ROUNDS + 1):
            web.write("p1", vqt(pump(i), second=i % 60))

    def read():
        for _ in range(ROUNDS):
            for point in [web.read("p1"), *web.history("p1")]:
                assert point["value"] == pump(point["value"]["motor"]["current"])

    def grow():
        for i in range(ROUNDS // 4):
            model = {"objects": [{"elementId": f"n{i}", "relationships": {"Feeds": "p1"}}]}
            upload(server, {"m.json": json.dumps(model)})
            assert len(web.one("/objects/related", "p1", relationshipType="FedBy")) == i + 1

    def browse():
        for _ in range(ROUNDS // 4):
            ids = [element["elementId"] for element in web.get("/objects", includeMetadata="true")]
            assert len(set(ids)) == len(ids) and "p1" in ids

    def listen():
        with streamed.stream() as stream:
            return [update["value"] for update in updates(stream, ROUNDS)]

    def poll():
        seen = []
        while len(seen) < ROUNDS:
            seen += [update["value"] for batch in synced.sync(-1) for update in batch["updates"]]
        return seen

    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        jobs = [pool.submit(job) for job in (write, read, grow, browse, listen, poll)]
        results = [job.result() for job in jobs]
    assert results[-2] == results[-1] == [pump(i) for i in range(1, ROUNDS + 1)]


def test_a_stop_under_load_keeps_every_answered_write(site):
    tags = site.file("t.csv", "tag\n" + "".join(f"t{i}\n" for i in range(8)))
    server = site.serve(*PLANT, tags, "--durability", "relaxed")
    web, answered = Web(server), [0] * 8

    def write(i):
        try:
            while True:
                body = vqt(answered[i] + 1)
                with web.open("PUT", f"/objects/t{i}/value", body) as response:
                    if response.status == 503:
                        return
                    assert response.status == 200
                answered[i] += 1
        except (OSError, http.client.HTTPException):
            return

    with Subscription(web, "t0").stream(), concurrent.futures.ThreadPoolExecutor(8) as pool:
        jobs = [pool.submit(write, i) for i in range(8)]
        wait_until(lambda: min(answered) >= 20)
        server.stop()
        for job in jobs:
            job.result()
    assert "leaving without" not in server.log
    web = Web(site.serve())
    assert all(web.read(f"t{i}")["value"] - answered[i] in (0, 1) for i in range(8))
