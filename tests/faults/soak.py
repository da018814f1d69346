"""Drives every face at once, and fails unless memory, descriptors and threads stay flat."""

import argparse
import contextlib
import pathlib
import statistics
import sys
import tempfile
import threading
import time
import traceback

from faults import workloads
from faults.machine import usage
from harness import BUILDS, Site

# How much more the last quarter of the run may use than the second. The first is the warm-up.
ALLOWED = {"rss": 1024, "descriptors": 2, "threads": 2}
SHORTEST = 240  # Seconds; the warm-up of a shorter run is not over.
SAMPLES = 200


class Driver(threading.Thread):
    """Does the rounds of one workload at its rate, and never hurries to catch up."""

    def __init__(self, workload, rate, plant, stop):
        super().__init__(name=workload.__name__)
        self.workload, self.rate, self.plant, self.stop = workload, rate, plant, stop
        self.rounds, self.failed = 0, False

    def run(self):
        try:
            with contextlib.closing(self.workload(self.plant)) as rounds:
                began = time.monotonic()
                for _ in rounds:
                    self.rounds += 1
                    if self.stop.wait(began + 1 / self.rate - time.monotonic()):
                        return
                    began = time.monotonic()
        except Exception:
            traceback.print_exc()
        self.failed = True
        self.stop.set()


def quarters(samples, measure):
    size = len(samples) // 4
    parts = [samples[start:][:size] for start in range(0, 4 * size, size)]
    return [statistics.median_low(sample[measure] for sample in part) for part in parts]


def grown(samples):
    """The measures that are not flat."""
    medians = {measure: quarters(samples, measure) for measure in ALLOWED}
    return [name for name, most in ALLOWED.items() if medians[name][3] - medians[name][1] > most]


def drive(plant, seconds):
    """Returns the drivers, and each server's samples."""
    stop = threading.Event()
    drivers = [Driver(*row, plant, stop) for row in workloads.RATES.items()]
    samples = {name: [] for name in plant.servers}
    for driver in drivers:
        driver.start()
    try:
        for _ in range(SAMPLES):
            if stop.wait(seconds / SAMPLES):
                break
            for name, server in plant.servers.items():
                samples[name].append(usage(server))
    finally:
        stop.set()
        for driver in drivers:
            driver.join()
    return drivers, samples


def soak(site, seconds):
    """Prints the figures, and returns what is wrong."""
    drivers, samples = drive(workloads.Plant(site), seconds)
    for driver in drivers:
        print(f"{driver.name:24}{driver.rounds:8} rounds")
    problems = [f"{driver.name} failed" for driver in drivers if driver.failed]
    if problems:
        return problems
    print("\nMedians of each quarter; rss is in kB")
    for name, taken in samples.items():
        for measure in ALLOWED:
            print(f"{name:10}{measure:14}", *[f"{x:8}" for x in quarters(taken, measure)], sep="")
        print(f"{name:10}{'CPU seconds':14}{taken[-1]['cpu']:8.0f}")
        problems += [f"the {name}'s {what} grew" for what in grown(taken) if seconds >= SHORTEST]
    return problems


def main():
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("minutes", nargs="?", type=float, default=10)
    seconds = 60 * parser.parse_args().minutes
    if not 0 < seconds < float("inf"):
        parser.error("minutes must be a number above 0")
    with tempfile.TemporaryDirectory() as folder:
        with contextlib.closing(Site(BUILDS["plain"], pathlib.Path(folder))) as site:
            problems = soak(site, seconds)
    verdict = "flat" if seconds >= SHORTEST else "every face answered; too short to judge growth"
    print("soak:", "; ".join(problems) or verdict)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
