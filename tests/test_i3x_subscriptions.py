"""i3X subscriptions: sync, streams, overflow and expiry."""

import os
import resource

from harness import PLANT, wait_until
from web import at, status_of, Subscription, updates, vqt, Web

FREE = "Tank 2/Free"


def numbers(batches):
    return {b["sequenceNumber"]: [update["value"] for update in b["updates"]] for b in batches}


def write(web, *values):
    assert all(item["success"] for item in web.put(*[(FREE, vqt(value)) for value in values]))


def test_sync_numbers_batches_and_keeps_them_until_acknowledged(server):
    web = Web(server)
    subscription = Subscription(web, FREE, FREE)
    assert subscription.sync() == []
    write(web, 1, 2)
    assert subscription.sync()[0]["updates"][1] == {"elementId": FREE, **vqt(2)}
    write(web, 3)
    for invalid in None, "1", -2, 1.5, 0:
        assert numbers(subscription.sync(invalid)) == {1: [1, 2], 2: [3]}
    assert numbers(subscription.sync(1)) == {2: [3]}
    write(web, 4)
    assert numbers(subscription.sync(-1)) == {3: [4]}
    assert subscription.sync(3) == []


def test_the_drafts_sync_is_flat(server):
    web = Web(server, "/draft/v1")
    subscription = Subscription(web, FREE)
    write(web, 1, 2)
    expected = [{"sequenceNumber": i, "elementId": FREE, **vqt(i)} for i in (1, 2)]
    assert subscription.sync() == expected
    assert subscription.sync(1) == expected[1:]
    assert subscription.manage("list")["elementId"] == subscription.id


def test_registering_and_unregistering(server):
    web = Web(server)
    subscription = Subscription(web, FREE)
    results = subscription.change("register", "p1", "nowhere", FREE, maxDepth=0)
    assert [status_of(item) for item in results] == [200, 404, 200]
    assert subscription.manage("list")["result"]["monitoredObjects"] == [
        {"elementId": FREE, "maxDepth": 1},
        {"elementId": "p1", "maxDepth": 0},
    ]
    web.put(("s1", vqt(1)), ("p1", vqt({"running": False, "speed": 2})), ("p2", vqt(None, "Bad")))
    results = subscription.change("unregister", "p1", "nowhere")
    assert [status_of(item) for item in results] == [200, 404]
    web.write("s1", vqt(3))
    assert numbers(subscription.sync()) == {1: [1, {"running": False, "speed": 2}]}


def test_a_subscription_is_its_clients_alone(server):
    web = Web(server)
    subscription = Subscription(web)
    body = {"subscriptionId": subscription.id, "elementIds": [], "subscriptionIds": []}
    for verb in "", "/list", "/delete", "/register", "/unregister", "/sync", "/stream":
        assert "clientId" in web.refusal("POST", "/subscriptions" + verb, body, 400)
    for verb in "register", "unregister", "sync", "stream":
        web.call("POST", f"/subscriptions/{verb}", {**body, "clientId": "other"}, 404)
    for verb in "list", "delete":
        assert status_of(subscription.manage(verb, "other")) == 404
    assert subscription.manage("delete")["result"] is None
    assert status_of(subscription.manage("list")) == 404
    subscription.sync(status=404)


def test_overflow_sheds_the_oldest_and_says_so(site):
    web = Web(site.serve(*PLANT, "--subscription-queue", "3"))
    subscription = Subscription(web, FREE)
    write(web, 1, 2, 3, 4, 5)
    assert numbers(subscription.sync(status=206)) == {2: [3, 4, 5]}
    write(web, 6)  # It pushes out batch 2, which the client then says it has.
    assert numbers(subscription.sync(2)) == {3: [6]}
    write(web, 7, 8, 9)
    assert numbers(subscription.sync(2, status=206)) == {4: [7, 8, 9]}
    assert web.metrics()["daisd_i3x_dropped_total"] == 6


def test_a_dais_write_to_one_field_reaches_a_stream(server):
    web = Web(server)
    subscription = Subscription(web, "p1", FREE)
    web.put((FREE, vqt(1)), ("p1", vqt({"running": True})))
    with subscription.stream() as stream:
        assert [update["elementId"] for update in updates(stream, 2)] == [FREE, "p1"]
        server.dais("write", "--quality", "uncertain", "--time", at(7), "/plant/Pump/speed", "60")
        expected = vqt({"running": True, "speed": 60}, "Uncertain", 7)
        assert updates(stream, 1) == [{"elementId": "p1", **expected}]
        write(web, *range(5000))
        assert [update["value"] for update in updates(stream, 5000)] == list(range(5000))


def test_streams_take_over_and_end_cleanly(server):
    web = Web(server)
    subscription = Subscription(web, FREE)
    with subscription.stream() as first, subscription.stream() as second:
        assert b"data" not in first.read()
        subscription.sync(status=400)
        write(web, 1)
        assert updates(second, 1)[0]["value"] == 1
        subscription.manage("delete")
        assert b"data" not in second.read()


def test_nothing_is_lost_to_a_stream_whose_client_has_gone(server):
    web = Web(server)
    subscription = Subscription(web, FREE)
    with subscription.stream() as stream:
        assert stream.readline() + stream.readline() == b":\n\n"
    write(web, 1)
    assert numbers(subscription.sync()) == {1: [1]}


def test_only_an_unused_subscription_expires(site):
    web = Web(site.serve(*PLANT, "--subscription-idle", "2", "--http-idle", "1"))
    streamed = Subscription(web, FREE)
    with streamed.stream() as stream:
        synced, unused = Subscription(web), Subscription(web, FREE)
        wait_until(lambda: synced.sync() == [] and not unused.manage("list")["success"])
        write(web, 1)
        assert updates(stream, 1)[0]["value"] == 1
    wait_until(lambda: not streamed.manage("list")["success"])


def test_many_streams_take_no_threads_and_do_not_hold_up_a_stop(server):
    web = Web(server)

    def threads():
        return len(os.listdir(f"/proc/{server.process.pid}/task"))

    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    before = threads()
    streams = [Subscription(web, FREE).stream() for _ in range(1000)]
    write(web, 1)
    assert all(updates(stream, 1)[0]["value"] == 1 for stream in streams)
    assert threads() <= before and web.metrics()["daisd_i3x_streams"] == 1000
    server.stop()
    assert "leaving without" not in server.log
    for stream in streams:
        stream.close()
