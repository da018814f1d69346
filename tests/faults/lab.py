"""What the tests of limits work with."""

import contextlib
import functools
import json
import socket
import sqlite3

from faults.giop import group_entry, group_state, Orb, Raised, reference, wide
from faults.machine import capped
from harness import PLANT
from web import Web

KIB, MIB = 1 << 10, 1 << 20
FREE, NOTE = "/plant/Tank 2/Free/value", "/plant/Tank 1/Note/value"
EVENTS = "alarms_and_events"


class Lab:
    """A capped daemon, and a client of each port."""

    def __init__(self, site, limit, stack):
        self.site, self.stack, self.made, self.kept = site, stack, 0, {}
        self.cap, self.flags = capped(limit.megabytes), limit.flags
        self.start(*PLANT)

    def start(self, *files):
        self.server = self.site.serve(*files, *self.flags, **self.cap)
        self.web, self.orb = Web(self.server), self.stack.enter_context(Orb(self.server))
        self.call, self.home = self.orb.call, functools.cache(self.orb.home)

    def restart(self):
        self.server.stop()
        self.start()

    def once(self, make):
        """Remembers what the function gave, for the next attempt."""
        if make.__code__ not in self.kept:
            self.kept[make.__code__] = make()
        return self.kept[make.__code__]

    def up_to(self, count):
        """Counts on from the last attempt."""
        first, self.made = self.made, count
        return range(first, count)

    def dais(self, *arguments):
        done = self.server.dais(*arguments, status=None)
        if done.returncode:
            raise Raised(done.stderr)
        return done.stdout

    def load(self, name, contents):
        self.dais("import", self.site.file(name, contents))

    def tags(self, count):
        self.once(lambda: self.load("t.csv", "tag\n" + "".join(f"t/{i}\n" for i in range(count))))

    def http(self, method, path, body=None, base="/v1"):
        with Web(self.server, base).open(method, path, body) as response:
            answer = json.loads(response.read())
        if response.status != 200:
            raise Raised(f"{response.status} {answer['responseDetail']['detail']}")
        for item in answer.get("results", []):
            if not item["success"]:
                raise Raised("{status} {detail}".format(**item["responseDetail"]))
        return answer

    def group(self, *pathnames, active=False):
        home = self.home("group")
        group = self.call(home, "create_group", group_state(active=active)).key()
        results = self.call(group, "create_entries", [group_entry(path) for path in pathnames])
        return group, results.number() and wide(results.number("Q"))

    def subscription(self):
        home = self.home("subscription", EVENTS)
        return self.call(home, "create_subscription", (True, 0, 0, 0)).key()

    def hang(self, channel, kind, *first_request):
        """Gives it a callback that never answers, and waits until that has been called."""
        listener = self.stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        self.call(channel, "_set_callback", reference(kind, listener.getsockname()[1]))
        self.call(channel, *first_request)
        self.stack.enter_context(listener.accept()[0])

    def hung_group(self):
        group, handle = self.group(NOTE, active=True)
        self.hang(group, "DataAccess/IO/Callback", "async_read", [], 0, 1)
        return group, handle

    def count_nodes(self):
        with contextlib.closing(sqlite3.connect(self.site.db)) as db:
            return db.execute("SELECT count(*) FROM node").fetchone()[0]

    def copy_record(self, shelf, count):
        """Fills a shelf of the stopped store with copies of its last record."""
        self.server.stop()
        db = sqlite3.connect(self.site.db, isolation_level=None)
        db.execute(
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?),"
            " last AS MATERIALIZED (SELECT * FROM node WHERE parent IN"
            " (SELECT number FROM node WHERE label LIKE ?) ORDER BY number DESC LIMIT 1)"
            " INSERT INTO node (id, kind, parent, type, label, document) SELECT randomblob(16),"
            " kind, parent, type, printf('%s%08d', label, i), '{}' FROM last, n",
            (count, shelf),
        )
        db.close()
        self.start()
