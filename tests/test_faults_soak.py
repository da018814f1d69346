"""The soak keeps working, and can tell growth from noise."""

import random
import sys

from faults import soak, workloads
from harness import ROOT, run


def test_a_short_soak_drives_every_workload():
    output = run(sys.executable, "-B", "-m", "faults.soak", "0.05", cwd=ROOT / "tests").stdout
    rounds = dict(line.split()[:2] for line in output.splitlines() if line.endswith(" rounds"))
    assert len(rounds) == len(workloads.RATES) and "0" not in rounds.values()
    assert output.endswith("too short to judge growth\n")


def test_a_leak_is_told_from_warm_up_and_noise():
    chance = random.Random(1)
    flat = [
        {"rss": 400 * min(i, 40) + chance.randrange(900), "descriptors": 20 + i % 9, "threads": 30}
        for i in range(200)
    ]
    assert soak.grown(flat) == []
    for measure, rate in ("rss", 20), ("descriptors", 0.05), ("threads", 0.05):
        leaky = [{**each, measure: each[measure] + i * rate} for i, each in enumerate(flat)]
        assert soak.grown(leaky) == [measure]
