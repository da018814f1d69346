"""A short run of each fuzz target, from its seeds. scripts/fuzz makes the long ones."""

import re

import pytest

from harness import ROOT, run

SEEDS = ROOT / "tests/fuzz/seeds"
# Each is a second or two of work.
RUNS = {
    "cdr": 20000,
    "cell": 40000,
    "config": 10000,
    "csv": 400,
    "envelope": 10000,
    "expression": 15000,
    "i3x": 400,
    "model": 600,
    "pattern": 4000,
    "sse": 4000,
    "xml": 400,
}


@pytest.mark.parametrize("target", sorted(seeds.name for seeds in SEEDS.glob("[!.]*")))
def test_target(target, tmp_path):
    options = [f"--{target}", "-seed=1", f"-runs={RUNS[target]}", "-max_len=4096"]
    log = run(ROOT / "build/fuzz/tests/fuzzer", *options, ".", SEEDS / target, cwd=tmp_path).stderr
    first, last = map(int, re.findall(r"(?:INITED|DONE) +cov: \d+ ft: (\d+)", log))
    assert last > first, "no input reached anything that the seeds do not"
