"""A small i3X server of the working draft, written from its text, that misbehaves to order.

It has no streams and no bulk writes. A change with `quietly` is told to no subscription.
"""

import http.server
import json
import threading
import urllib.parse

from web import vqt


def failure(code, message):
    return {"success": False, "error": {"code": code, "message": message}}


def single(result):
    return {"success": True, "result": result}


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def serve(self):
        text = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.loads(text) if text else {}
        path = self.path.removeprefix("/v1")
        self.server.calls.append((self.command, path, body))
        answer = self.server.fault(self, path, body) or self.server.answer(self.command, path, body)
        if answer != "sent":
            self.send(*answer)

    do_GET = do_POST = do_PUT = serve

    def send(self, status, body, headers=None):
        text = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(text), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(text)

    def log_message(self, *arguments):
        pass


class DraftServer(http.server.ThreadingHTTPServer):
    def __init__(self, tags):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.fault = lambda handler, path, body: None
        self.calls, self.queue, self.registered, self.sequence = [], [], set(), 0
        self.streams = False
        self.types = [{"elementId": "n", "namespaceUri": "urn:d", "schema": {"type": "number"}}]
        self.objects, self.history = {}, {}
        for name, value in tags.items():
            self.add(name, value)
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def handle_error(self, request, address):
        pass  # The mirror hangs up on what is too long.

    def __exit__(self, *arguments):
        self.shutdown()
        self.server_close()

    def add(self, name, value, **members):
        self.history[name] = [vqt(value)]
        self.objects[name] = {"elementId": name, "typeElementId": "n", **members}

    def change(self, name, point, quietly=False):
        self.history[name].append(point)
        if name in self.registered and not quietly:
            self.sequence += 1
            self.queue.append({"sequenceNumber": self.sequence, "elementId": name, **point})

    def bulk(self, body, result):
        def item(name):
            found = single(result(name)) if name in self.objects else failure(404, "unknown")
            return {"elementId": name, **found}

        return {"success": True, "results": [item(name) for name in body["elementIds"]]}

    def points(self, name, body):
        """Newest first, as in the guide's example."""
        start, end = body["startTime"].rstrip("Z"), body["endTime"].rstrip("Z")
        return [p for p in self.history[name][::-1] if start <= p["timestamp"][:-1] <= end]

    def related(self, name):
        parent = self.objects[name].get("parentId")
        return [
            {"object": other}
            for other in self.objects.values()
            if other.get("parentId") == name or other["elementId"] == parent
        ]

    def sync(self, body):
        last = body.get("lastSequenceNumber", 0)
        return single([entry for entry in list(self.queue) if entry["sequenceNumber"] > last])

    def answer(self, method, path, body):
        route, _, query = path.partition("?")
        if method == "PUT" and route.count("/") == 3:
            self.change(urllib.parse.unquote(route.split("/")[2]), {**vqt(0, second=59), **body})
            return 200, single(None)
        roots = "root=true" in query
        can = {"query": {"history": True}, "subscribe": {"stream": self.streams}}
        routes = {
            "/info": lambda: {"specVersion": "1.0", "capabilities": can},
            "/namespaces": lambda: single([{"uri": "urn:d", "displayName": "Draft"}]),
            "/relationshiptypes": lambda: single([]),
            "/objecttypes": lambda: single(self.types),
            "/objects": lambda: single(
                [each for each in self.objects.values() if not (roots and each.get("parentId"))]
            ),
            "/objects/related": lambda: self.bulk(body, self.related),
            "/objects/value": lambda: self.bulk(body, lambda name: self.history[name][-1]),
            "/objects/history": lambda: self.bulk(
                body, lambda name: {"values": self.points(name, body)}
            ),
            "/subscriptions": lambda: single({"subscriptionId": "1"}),
            "/subscriptions/list": lambda: {"success": True, "results": []},
            "/subscriptions/register": lambda: self.bulk(body, self.registered.add),
            "/subscriptions/unregister": lambda: self.bulk(body, self.registered.discard),
            "/subscriptions/sync": lambda: self.sync(body),
        }
        if route not in routes or method == "PUT":
            return (501 if route.endswith("stream") else 404), failure(404, "no such route")
        return 200, routes[route]()
