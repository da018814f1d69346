"""What the tests of mirrors share."""

import json

from harness import Site, free_port, wait_until

GOOD, LAST_KNOWN, COMM_FAILURE, CONFIG_ERROR = 0x1C0, 0x114, 0x118, 0x4


def link(server, name="up"):
    return next(mirror for mirror in server.json("status")["mirrors"] if mirror["name"] == name)


def until_link(server, state, name="up"):
    return wait_until(lambda: (found := link(server, name))["state"] == state and found)


def sample(server, pathname):
    done = server.dais("--json", "read", pathname, status=None)
    found = done.returncode == 0 and json.loads(done.stdout)[0]
    return found and (found["value"], found["opcQuality"])


def until_sample(server, pathname, value, quality=GOOD):
    wait_until(lambda: sample(server, pathname) == (value, quality))


def configure(site, name="up", **keys):
    """The arguments for one mirror with a section of its own."""
    lines = "".join(f"{key.replace('_', '-')} = {value}\n" for key, value in keys.items())
    return ["--config", site.file("daisd.conf", f"[mirror {name}]\n{lines}")]


class Upstream(Site):
    """A second site, whose server comes back on the same ports."""

    def __init__(self, site, name="upstream"):
        (site.folder / name).mkdir()
        super().__init__(site.build, site.folder / name)
        self.iiop, self.http = (f"127.0.0.1:{free_port()}" for _ in range(2))
        site.others.append(self)

    def serve(self, *arguments):
        return super().serve("--iiop", self.iiop, "--http", self.http, *arguments)

    def start_afresh(self):
        for path in self.folder.glob("store.db*"):
            path.unlink()

    def url(self, form):
        draft = "/draft/v1" if form == "draft" else ""
        return f"corbaloc::{self.iiop}/DAIS" if form == "dais" else f"http://{self.http}{draft}"

    def keys(self, form):
        """The forms are dais, stream, sync and draft."""
        return {"url": self.url(form), "stream": "no" if form in ("sync", "draft") else "yes"}
