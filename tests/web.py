"""An HTTP client for the tests, on Python's own library."""

import base64
import http.client
import json
import urllib.parse

from harness import PATIENCE

ALWAYS = {"startTime": "1970-01-01T00:00:00Z", "endTime": "2999-01-01T00:00:00Z"}


def at(second):
    return f"2024-01-01T00:00:{second:02}Z"


def vqt(value, quality="Good", second=0):
    return {"value": value, "quality": quality, "timestamp": at(second)}


def status_of(item):
    """Of an answer or a bulk item; a failure must have the members of both forms."""
    if item["success"]:
        return 200
    detail = item["responseDetail"]
    assert detail["title"] and detail["detail"]
    assert item["error"] == {"code": detail["status"], "message": detail["detail"]}
    return detail["status"]


class Web:
    def __init__(self, server, base="/v1", headers=None, tls=None):
        self.address = urllib.parse.urlsplit(server.url).netloc
        self.base = base
        self.headers = {"Content-Type": "application/json", **(headers or {})}
        self.tls = tls

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection(self.address, timeout=PATIENCE, context=self.tls)
        return http.client.HTTPConnection(self.address, timeout=PATIENCE)

    def open(self, method, path, body=None, headers=None):
        """The response, unread. Closing it closes the connection."""
        connection = self.connect()
        if isinstance(body, (dict, list)):
            body = json.dumps(body).encode()
        connection.request(method, self.base + path, body, {**self.headers, **(headers or {})})
        response = connection.getresponse()
        if connection.sock:
            connection.sock.close()  # The response holds it open.
        return response

    def call(self, method, path, body=None, status=200, headers=None):
        with self.open(method, path, body, headers) as response:
            answer = json.loads(response.read())
        assert response.status == status, answer
        assert response.getheader("Content-Type") == "application/json"
        if status >= 400:
            assert status_of(answer) == status
        if status == 206:
            assert answer["responseDetail"]["status"] == 206
        return answer

    def refusal(self, method, path, body, status, **options):
        return self.call(method, path, body, status, **options)["responseDetail"]["detail"]

    def get(self, path, **query):
        answer = self.call("GET", f"{path}?{urllib.parse.urlencode(query)}")
        assert answer["success"] is True
        return answer["result"]

    def bulk(self, path, ids, status=200, key="elementId", **members):
        answer = self.call("POST", path, {key + "s": ids, **members}, status)
        assert [item[key] for item in answer["results"]] == ids
        assert answer["success"] == all(item["success"] for item in answer["results"])
        return answer["results"]

    def one(self, path, element, **members):
        return self.bulk(path, [element], **members)[0]["result"]

    def read(self, element):
        result = self.one("/objects/value", element)
        return {name: result[name] for name in ("value", "quality", "timestamp")}

    def history(self, element, **members):
        return self.one("/objects/history", element, **{**ALWAYS, **members})["values"]

    def put(self, *pairs, what="value"):
        updates = [{"elementId": element, "value": value} for element, value in pairs]
        return self.call("PUT", f"/objects/{what}", {"updates": updates})["results"]

    def write(self, element, value, what="value"):
        expected = {"success": True, "elementId": element, "result": None}
        assert self.put((element, value), what=what) == [expected]

    def metrics(self):
        connection = self.connect()
        connection.request("GET", "/metrics", headers=self.headers)
        lines = connection.getresponse().read().decode().splitlines()
        connection.close()
        pairs = [line.rsplit(" ", 1) for line in lines if line[0] != "#"]
        return {name: float(value) for name, value in pairs}


class Subscription:
    def __init__(self, web, *elements, **members):
        self.web = web
        self.id = web.call("POST", "/subscriptions", {"clientId": "me"})["result"]["subscriptionId"]
        self.names = {"clientId": "me", "subscriptionId": self.id}
        assert all(item["success"] for item in self.change("register", *elements, **members))

    def change(self, verb, *elements, **members):
        return self.web.bulk(f"/subscriptions/{verb}", list(elements), **self.names, **members)

    def manage(self, verb, client="me"):
        path = f"/subscriptions/{verb}"
        return self.web.bulk(path, [self.id], key="subscriptionId", clientId=client)[0]

    def sync(self, last=None, status=200):
        body = {**self.names, **({} if last is None else {"lastSequenceNumber": last})}
        return self.web.call("POST", "/subscriptions/sync", body, status).get("result")

    def stream(self):
        headers = {"Accept": "text/event-stream", "Accept-Encoding": "gzip"}
        response = self.web.open("POST", "/subscriptions/stream", self.names, headers)
        assert (response.status, response.getheader("Content-Type")) == (200, "text/event-stream")
        return response


def updates(stream, count):
    """The next updates of an event stream."""
    found = []
    while len(found) < count:
        line = stream.readline()
        assert line, "the stream ended"
        if line.startswith(b"data: "):
            found += json.loads(line[6:])
            assert stream.readline() == b"\n"
    return found


def upload(server, files, status=200, **options):
    listed = [
        {"name": name, "base64": base64.b64encode(text.encode()).decode()}
        for name, text in files.items()
    ]
    return Web(server, "/admin").call("POST", "/import", {"files": listed, **options}, status)
