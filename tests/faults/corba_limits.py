"""Attempts at the limits of the CORBA face. tests/test_limits.py has their table."""

from faults.giop import group_entry, group_state, Message, NULL_ID, Orb, Raised, Repeat
from faults.giop import simple, wide
from faults.lab import EVENTS, MIB, NOTE
from harness import DATA, wait_until
from web import vqt

# DAIS and DAF


def sessions(lab, count):
    for _ in lab.up_to(count):
        lab.orb.session()


def session_name(lab, size):
    lab.orb.session(name="x" * size)


def group_name(lab, size):
    lab.call(lab.orb.home("group"), "create_group", group_state("x" * size))


def keep_iterators(lab, count, home, *request):
    made = [lab.call(home, *request).key() for _ in range(count)]
    lab.call(made[1], "max_left")
    lab.call(made[0], "max_left")


def iterators(lab, count):
    keep_iterators(lab, count, lab.orb.home("node"), "find_by_parent", NULL_ID, "")


def daf_id(lab, uri):
    reply = lab.call(b"DAFIdentifiers", "get_resource_ids", [uri])
    assert reply.number() == 1
    return reply.id()


def daf_iterators(lab, count):
    nodes = lab.orb.home("node")
    reply = lab.call(nodes, "find", daf_id(lab, "daisd:/plant/Tank%201/Level"))
    kind = [reply.id(), reply.id(), reply.octets(), reply.octets(), reply.id()][-1]
    keep_iterators(lab, count, b"DAFQuery", "get_extent_values", [], kind)


def iterators_of_600_kb(lab, count):
    lab.tags(150_000)
    nodes = lab.orb.home("node")
    first = lab.call(nodes, "find_by_parent", daf_id(lab, "daisd:/plant/t"), "").key()
    source = lab.call(first, "clone").key()
    for _ in range(count - 2):
        lab.call(source, "clone")
    lab.call(first, "max_left")


def request_bytes(lab, size):
    message = Message(b"DAIS", "_is_a")
    with Orb(lab.server) as orb:
        try:
            orb.exchange(message.string("x" * (size - len(message.data) - 5)))
        except ConnectionError:
            raise Raised(lab.server.log)


def reply_megabytes(lab, count):
    lab.web.write("Tank 1/Note", vqt("x" * (MIB - 100)))
    group, handle = lab.group(NOTE, active=True)
    lab.call(group, "sync_read", 0, [handle] * count)


def groups(lab, count):
    home = lab.home("group")
    for _ in lab.up_to(count):
        lab.call(home, "create_group", group_state())


def subscriptions(lab, count):
    for _ in lab.up_to(count):
        lab.subscription()


def public_groups(lab, count):
    if not lab.made:
        lab.call(lab.group()[0], "clone_group_to_public", "first")
        lab.copy_record("public-groups", count - 2)
    lab.made = count
    lab.call(lab.group()[0], "clone_group_to_public", str(count))


def add_entries(lab, group, count):
    reply = lab.call(group, "create_entries", Repeat(group_entry("/plant/t/0/value"), count))
    if reply.number() < count:
        raise Raised(reply.errors())


def group_entries(lab, count):
    lab.tags(1)
    group, left = lab.once(lambda: lab.group()[0]), len(lab.up_to(count))
    for done in range(0, left, 500_000):
        add_entries(lab, group, min(left - done, 500_000))


def all_entries(lab, count):
    def fill():
        lab.tags(1)
        group = lab.group()[0]
        add_entries(lab, group, 500_000)
        for _ in range(count // 500_000 - 1):
            lab.call(group, "clone", "")

    lab.once(fill)
    if count % 500_000:
        add_entries(lab, lab.group()[0], count % 500_000)


def waiting_requests(lab, count):
    group, _ = lab.once(lab.hung_group)
    for _ in lab.up_to(count - 1):  # The one whose answer hangs counts.
        lab.call(group, "async_read", [], 0, 2)


def waiting_megabytes(lab, count):
    group, handle = lab.once(lab.hung_group)
    for _ in lab.up_to(count):
        lab.call(group, "async_write", [(handle, simple("x" * (MIB - 100)))], 2)


def pattern(lab, size):
    lab.call(lab.orb.home("node"), "find_by_parent", NULL_ID, "?" * size)


def daf_properties(lab, count):
    unit = wide(0), wide(100)
    lab.call(b"DAFQuery", "get_values", daf_id(lab, "daisd:/plant"), [unit] * count)


def daf_steps(lab, count):
    lab.load("grid.xml", (DATA / "grid.xml").read_bytes())
    link = daf_id(lab, "http://iec.ch/TC57/CIM100#Terminal.ConductingEquipment")
    lab.call(b"DAFQuery", "get_descendent_values", [], [(link, NULL_ID, False)] * count, [])


# Alarms and expressions


def space(lab, *conditions):
    spaces = [{"name": "S", "sources": "label = 'Free'", "conditions": conditions}]
    lab.load("s.json", {"conditionSpaces": spaces})


def conditions(lab, count):
    space(lab, *[{"name": f"c{i}", "logic": f"value = {i}"} for i in range(count)])


def severity(lab, number):
    space(lab, {"name": "c", "logic": "value = 1", "severity": number})


def event_properties(lab, count):
    reply = lab.call(lab.orb.home("category", EVENTS), "get_main_category")
    selection = reply.number() and reply.id(), [(wide(0), wide(5001))] * count
    lab.call(lab.subscription(), "select_returned_properties", [selection])


def history_reads(lab, count):
    def hung():
        subscription = lab.subscription()
        lab.hang(subscription, "AlarmsAndEvents/IO/Callback", "refresh")
        return subscription

    for _ in lab.up_to(count):
        lab.call(lab.once(hung), "async_read_history", wide(0), 0, 0, 1)


def tracked_writes(lab, count):
    lab.tags(101)
    lab.web.put(*[(f"t/{i}", vqt(1)) for i in range(count)])
    message = lab.server.json("events", "--count", "1")[0]["message"]
    if message != "value set to 1":
        raise Raised(message)


def kept_events(lab, count):
    """Each start is an event too, and has the log trimmed."""
    first = lab.once(lambda: lab.server.json("events")[0])
    lab.web.put(*[("Tank 2/Free", vqt(1))] * (len(lab.up_to(count - 1)) - 1))
    lab.restart()
    log = wait_until(lambda: len(events := lab.server.json("events")) == 9 and events)
    if log[0] != first:
        raise Raised("the first has gone")


def comment(lab, size):
    lab.call(lab.orb.home("source_condition", EVENTS), "ack_condition", "", "x" * size, [])


def expression(lab, size):
    lab.dais("find", "--where", "label = '" + "x" * (size - 10) + "'")


def brackets(lab, depth):
    lab.dais("find", "--where", "(" * depth + "value" + ")" * depth)


def searches(lab, depth):
    lab.dais("find", "--where", "//*[" * depth + "value" + "]" * depth)


def work_for_one_node(lab, tags):
    """This and the next visit about four elements for each pair of tags."""
    lab.load("t.csv", "tag\n" + "".join(f"t/{i}\n" for i in range(tags)))
    lab.dais("find", "/plant/t", "--where", "*[../*[none]]")


def work_for_one_browse(lab, tags):
    lab.load("t.csv", "tag\n" + "".join(f"t/{i}\n" for i in range(tags)))
    lab.dais("find", "--under", "/plant/t", "--where", "../*[none]")
