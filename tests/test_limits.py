"""Each limit that the manual states: at the line, just over it, and under a cap on memory.

An attempt takes a size. It raises Raised with what the daemon said if that is refused.
"""

import contextlib
import os
import typing

import pytest

from faults import corba_limits as corba, other_limits as others
from faults.giop import Raised
from faults.lab import KIB, Lab, MIB
from faults.machine import allow_descriptors, capped
from harness import BUILDS, run
from web import vqt


class Limit(typing.NamedTuple):
    attempt: typing.Callable
    most: int
    words: str  # In the refusal.
    flags: tuple = ()
    megabytes: int = 1024  # The cap.
    at_line: bool = True  # Whether that is cheap enough to try.
    heavy: bool = False  # It is tried only if DAISD_HEAVY is set.


PATIENT = "--callback-timeout", "600"
LIMITS = [
    Limit(corba.sessions, 1000, "IMP_LIMIT"),
    Limit(corba.session_name, 1024, "IMP_LIMIT"),
    Limit(corba.group_name, 1024, "IMP_LIMIT"),
    Limit(corba.iterators, 256, "OBJECT_NOT_EXIST"),
    Limit(corba.daf_iterators, 256, "OBJECT_NOT_EXIST"),
    Limit(corba.iterators_of_600_kb, 128 * MIB // 600_000, "OBJECT_NOT_EXIST"),
    Limit(corba.request_bytes, 128 * MIB, "MessageError"),
    Limit(corba.reply_megabytes, 128, "MARSHAL"),
    Limit(corba.groups, 10_000, "IMP_LIMIT"),
    Limit(corba.subscriptions, 10_000, "IMP_LIMIT"),
    Limit(corba.public_groups, 10_000, "IMP_LIMIT"),
    Limit(corba.group_entries, 4_000_000, "the limit on entries is reached"),
    Limit(
        corba.all_entries, 32_000_000, "the limit on entries is reached", megabytes=4096, heavy=True
    ),
    Limit(corba.waiting_requests, 10_000, "IMP_LIMIT", PATIENT),
    Limit(corba.waiting_megabytes, 256, "IMP_LIMIT", PATIENT, 1536),
    Limit(corba.pattern, 1023, "InvalidFilter:1.0 the pattern is longer than 1023"),
    Limit(corba.daf_properties, 1000, "QueryError:1.0 more than 1000 properties"),
    Limit(corba.daf_steps, 32, "QueryError:1.0 the path has more than 32 steps"),
    Limit(corba.conditions, 100, "not an array of 1 to 100"),
    Limit(corba.severity, 1000, "severity 1001"),
    Limit(corba.event_properties, 100, "IMP_LIMIT"),
    Limit(corba.history_reads, 100, "IMP_LIMIT", PATIENT),
    Limit(corba.tracked_writes, 100, "101 items written"),
    Limit(corba.kept_events, 9, "the first has gone", ("--max-events", "9")),
    Limit(corba.comment, 8192, "IMP_LIMIT"),
    Limit(corba.expression, 4096, "longer than 4096 characters"),
    Limit(corba.brackets, 32, "nested more than 32 deep"),
    Limit(corba.searches, 2, "// is nested more than 2 deep"),
    Limit(corba.work_for_one_node, 705, "too much work"),
    Limit(corba.work_for_one_browse, 2260, "too much work on this many nodes"),
    Limit(others.body_bytes, 16 * MIB, "413 the body is longer than 16777216 bytes"),
    Limit(others.json_depth, 64, "400 the body is nested more than 64 deep"),
    Limit(others.json_containers, 1_000_000, "400 the body has more than 1000000 arrays and"),
    Limit(others.ids, 100_000, "--max-ids"),
    Limit(others.updates, 100_000, "--max-ids", at_line=False),
    Limit(others.client_id, 4096, "400 clientId is longer than 4096 bytes"),
    Limit(others.display_name, 4096, "400 displayName is longer than 4096 bytes"),
    Limit(others.connections, 900, "429 there are already 900", ("--max-connections", "900")),
    Limit(others.points, 50_000, "206 the answer reached its limit of", ("--max-points", "50000")),
    Limit(others.answer_megabytes, 64, "206 the answer reached 64 MiB"),
    Limit(others.i3x_subscriptions, 5000, "--max-subscriptions"),
    Limit(others.monitored, 2_000_000, "429 no more than 2000000 objects"),
    Limit(others.queued_updates, 50_000, "206 "),
    Limit(others.queued_megabytes, 32, "206 "),
    Limit(others.silent_subscription, 1, "404 ", ("--subscription-idle", "1"), at_line=False),
    Limit(others.history_kilobytes, 9, "the first has gone", ("--history-megabytes", "0.01")),
    Limit(others.written_text, MIB, "400 value: the text is longer than 1048576 bytes"),
    Limit(others.file_bytes, 1024 * MIB, "1 GiB", at_line=False),
    Limit(others.iiop_import_bytes, 127 * MIB, "more than 127 MiB", at_line=False),
    Limit(others.upload_kilobytes, 12 * KIB - 1, "413 the body is longer"),
    Limit(others.columns, 16_384, "more than 16384 columns"),
    Limit(others.name, 2048, "more than 2048 bytes"),
    Limit(others.element_id, 2048, "more than 2048 bytes"),
    Limit(others.text, MIB, "more than 1 MiB"),
    Limit(others.depth, 128, "more than 128 levels deep"),
    Limit(others.items, 4096, "more than 4096 items"),
    Limit(others.cir_pattern, 1023, "longer than 1023 characters"),
    Limit(others.cir_patterns, 1000, "more than 1000 patterns"),
    Limit(others.cir_bytes, 16 * MIB, "--max-body"),
    Limit(others.isa95_id, 2048, "2048 bytes"),
    Limit(others.isa95_bytes, 16 * MIB, "--max-body"),
    Limit(others.isa95_items, 4096, "the node shows 4096"),
    Limit(others.isa95_text, MIB, "the node shows 1"),
    Limit(others.remembered_messages, 100_000, "applied again"),
    Limit(others.outbox, 1_000_000, "1000000 messages wait for a subscriber", heavy=True),
    Limit(others.nodes, 2**24 - 1, "does not fit", megabytes=6144, heavy=True),
]


@pytest.mark.parametrize("limit", LIMITS, ids=lambda limit: limit.attempt.__name__)
def test_limit(plain_site, limit):
    if limit.heavy and not os.environ.get("DAISD_HEAVY"):
        pytest.skip("DAISD_HEAVY is not set")
    allow_descriptors()
    with contextlib.ExitStack() as stack:
        lab = Lab(plain_site, limit, stack)
        if limit.at_line:
            limit.attempt(lab, limit.most)
        with pytest.raises(Raised) as refusal:
            limit.attempt(lab, limit.most + 1)
        assert limit.words in str(refusal.value)
        lab.call(b"DAIS", "_get_status")
        lab.web.write("Tank 2/Free", vqt(7))
        assert lab.web.read("Tank 2/Free") == vqt(7)


@pytest.mark.parametrize(
    "case",
    [
        "/sessions/expire_unless_used_or_answering",
        "/iterators/expire_and_are_limited",
        "/iterators/keep_replies_small",
        "/outbox/splits_large_updates_in_order",
        "/outbox/ends_the_session_of_a_hung_client",
        "/subscriptions/buffer_and_keep_alive",
        "/subscriptions/read_history_both_ways",
        "/subscriptions/are_told_of_an_overflow",
    ],
)
def test_limit_that_needs_a_whole_orb(case):
    cap, build = capped(1024), BUILDS["plain"]
    cap["env"].update(DAISD=str(build / "daisd"), DAISD_TEST_GIOP="1.2")
    assert f"ok 1 {case}\n" in run(build / "tests/omni-tests", "-p", case, **cap).stdout
