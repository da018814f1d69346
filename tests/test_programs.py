"""Runs each case of the test programs written in C and C++."""

import os

import pytest

from harness import BUILDS, run


def cases(program):
    listing = run(BUILDS["plain"] / program, "-l").stdout
    return [line for line in listing.splitlines() if line.startswith("/")]


def check(program, case, **environment):
    output = run(program, "-p", case, env={**os.environ, **environment}).stdout
    assert f"ok 1 {case}\n" in output


@pytest.mark.parametrize("build", ["plain", "asan"])
@pytest.mark.parametrize("case", cases("tests/unit-tests"))
def test_unit(build, case):
    check(BUILDS[build] / "tests/unit-tests", case)


@pytest.mark.parametrize("case", cases("tests/binding-tests"))
def test_binding(case):
    check(BUILDS["plain"] / "tests/binding-tests", case)


@pytest.mark.parametrize("build, giop", [("plain", "1.0"), ("asan", "1.2"), ("tsan", "1.2")])
@pytest.mark.parametrize("case", cases("tests/omni-tests"))
def test_omniorb_client(build, giop, case):
    sanitized = {} if build == "plain" else {"DAISD_TEST_SANITIZED": "1"}
    daisd = str(BUILDS[build] / "daisd")
    check(
        BUILDS["plain"] / "tests/omni-tests", case, DAISD=daisd, DAISD_TEST_GIOP=giop, **sanitized
    )
