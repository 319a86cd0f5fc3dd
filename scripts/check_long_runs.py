#!/usr/bin/env python3
"""Checks of long runs that take too long for the test suite.

usage: check_long_runs.py ORBICODE CHECK [job options]

  kills       kills `classify -o` at 100 random moments, and compares the list with a plain run's
  parts       runs 64 parts, merges them, and compares their times with the whole run's
  checkpoint  times a count with and without a checkpoint
  threads     times one run on two threads against two runs on one thread each
  sample      times 30 random parts of 2000, and scales their time and count up to the whole job
  estimates   compares `estimate` with the true count and time; give one job a line on stdin
"""

import json
import os
import random
import resource
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

MAIN_JOB = ["-n", "20", "-k", "8", "-d", "6", "--even", "--allow-zero-columns"]


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(*command: str) -> tuple[str, float]:
    """Returns the stdout of a command and its CPU seconds."""
    before = children_cpu()
    done = subprocess.run([*command, "--quiet"], stdout=subprocess.PIPE, text=True, check=True)
    return done.stdout.strip(), children_cpu() - before


def kills(orbicode: str, job: list[str], folder: Path) -> bool:
    """Every other kill follows a SIGTERM at once, so that it falls in or near a save."""
    start = time.monotonic()
    timed(orbicode, "classify", *job, "-o", f"{folder}/plain")
    step = (time.monotonic() - start) / 50
    command = [
        orbicode,
        "classify",
        *job,
        "-o",
        f"{folder}/list",
        "--checkpoint",
        f"{folder}/saved",
    ]
    chance, killed = random.Random(1), 0
    while killed < 100 and not (folder / "list").exists():
        child = subprocess.Popen([*command, "--quiet", "--threads", str(chance.randint(1, 3))])
        time.sleep(chance.uniform(0, 2 * step))
        if killed % 2:
            child.terminate()
            time.sleep(chance.uniform(0, 0.02))
        child.kill()
        if child.wait() not in (0, 143, -9, -15):
            return False
        killed += 1
    timed(*command)
    plain, resumed = (
        sorted((folder / name).read_bytes().splitlines()) for name in ("plain", "list")
    )
    print(f"{killed} kills; {len(resumed) - 2} codes, against {len(plain) - 2} in a plain run")
    return killed == 100 and plain == resumed


def in_turns(whole: list[str], pieces: list[list[str]]) -> tuple[str, float, list[float]]:
    """Returns the stdout and CPU seconds of `whole`, and the CPU seconds of each piece.

    The whole runs between the pieces, so that both meet the same slow spells of the machine.
    """
    times = []
    with subprocess.Popen([*whole, "--quiet"], stdout=subprocess.PIPE, text=True) as child:
        for piece in pieces:
            # `send_signal` would reap a child that has ended, and lose its time.
            os.kill(child.pid, signal.SIGSTOP)
            try:
                times.append(timed(*piece)[1])
            finally:
                os.kill(child.pid, signal.SIGCONT)
            time.sleep(0.8 * statistics.mean(times))
        before = children_cpu()
        text = child.communicate()[0].strip()
    return text, children_cpu() - before, times


def parts(orbicode: str, job: list[str], folder: Path) -> bool:
    """Each time is the mean of seven rounds on one CPU, since short runs catch a machine's noise."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    count = [orbicode, "count", *job, "--threads", "1", "--format", "csv"]
    files = [f"{folder}/{index}" for index in range(64)]
    pieces = [[*count, "--part", f"{i}/64", "-o", file] for i, file in enumerate(files)]
    texts, wholes, rounds = zip(*(in_turns(count, pieces) for _ in range(7)), strict=True)
    times = [statistics.mean(same) for same in zip(*rounds, strict=True)]
    whole = statistics.mean(wholes)
    longest, together = max(times) / statistics.mean(times), sum(times) / whole
    ratios = [sum(times) / whole for times, whole in zip(rounds, wholes, strict=True)]
    print(f"whole {whole:.2f} s; longest part {longest:.2f} x the mean")
    print(f"all {together:.3f} x the whole; by round {min(ratios):.3f} to {max(ratios):.3f}")
    merged = timed(orbicode, "merge", *files, "--format", "csv")[0]
    return bool(merged == texts[0] and longest <= 1.5 and together <= 1.2)


def sample(orbicode: str, job: list[str], folder: Path) -> bool:
    """What every part repeats is counted 2000 times, as it would be on a cluster."""
    counts, times = [], []
    for i in random.Random(1).sample(range(2000), 30):
        part = ["--part", f"{i}/2000", "--threads", "1", "-o", f"{folder}/{i}"]
        text, seconds = timed(orbicode, "count", *job, *part)
        counts.append(2000 * float(text.split()[-1]))
        times.append(2000 * seconds / 3600)
    for name, values in [("classes", counts), ("core-hours", times)]:
        error = statistics.stdev(values) / len(values) ** 0.5
        print(f"{name}: {statistics.mean(values):.3g}, with a standard error of {error:.2g}")
    return True


def wall(*commands: list[str]) -> float:
    start = time.monotonic()
    children = [subprocess.Popen([*it, "--quiet"], stdout=subprocess.DEVNULL) for it in commands]
    if any(child.wait() for child in children):
        sys.exit("a run failed")
    return time.monotonic() - start


def busy_cores(command: list[str]) -> float:
    before = children_cpu()
    seconds = wall(command)
    return (children_cpu() - before) / seconds


def side_by_side(*commands: list[str]) -> list[float]:
    """Returns the CPU seconds of commands that run at once, and so meet the same noise."""
    children = [subprocess.Popen([*it, "--quiet"], stdout=subprocess.DEVNULL) for it in commands]
    times = []
    for child in children:
        before = children_cpu()
        if child.wait():
            sys.exit("a run failed")
        times.append(children_cpu() - before)
    return times


def checkpoint(orbicode: str, job: list[str], folder: Path) -> bool:
    """Wall time is too noisy to show 2 %, so its factors are measured: work, and busy cores."""
    count = [orbicode, "count", *job]
    work, waiting = [], []
    for i in range(5):
        plain, saved = side_by_side(count, [*count, "--checkpoint", f"{folder}/a{i}"])
        work.append(saved / plain)
        waiting.append(busy_cores(count) / busy_cores([*count, "--checkpoint", f"{folder}/b{i}"]))
    factors = statistics.median(work), statistics.median(waiting)
    print(f"a checkpoint adds {factors[0] - 1:+.1%} in work, and {factors[1] - 1:+.1%} in waiting")
    return factors[0] * factors[1] < 1.02


def threads(orbicode: str, job: list[str], _: Path) -> bool:
    count = [orbicode, "count", *job, "--threads"]
    apart, together = wall([*count, "1"], [*count, "1"]), wall([*count, "2"])
    print(f"two threads reach {apart / 2 / together:.1%} of two separate runs")
    return apart / 2 / together >= 0.9


def estimates(orbicode: str, options: list[str], _: Path) -> bool:
    near, covered = [], []
    for job in filter(None, map(str.split, sys.stdin)):
        guess = json.loads(timed(orbicode, "estimate", *job, *options, "--format", "json")[0])
        text, seconds = timed(orbicode, "count", *job, "--format", "json")
        truths = {"classes": json.loads(text)["count"], "cpu_seconds": seconds}
        judged = [key for key in truths if key == "cpu_seconds" or truths[key] >= 10_000]
        near.append(all(0.5 <= guess[key] / truths[key] <= 2 for key in judged))
        print(" ".join(job))
        for key, truth in truths.items():
            low, high = guess[f"{key}_range"]
            covered.append(low <= truth and (high is None or truth <= high))
            print(
                f"  {key}: {truth:.4g}, estimated {guess[key]:.4g} in {low:.4g}..{high}",
                flush=True,
            )
    print(
        f"{sum(near)} of {len(near)} within a factor of 2; {sum(covered)} of {len(covered)} in range"
    )
    return bool(near) and all(sum(it) >= 0.9 * len(it) for it in (near, covered))


CHECKS: dict[str, tuple[Callable[[str, list[str], Path], bool], list[str]]] = {
    "kills": (kills, ["-n", "17", "-k", "7", "-d", "3"]),
    "parts": (parts, MAIN_JOB),
    "checkpoint": (checkpoint, MAIN_JOB),
    "threads": (threads, MAIN_JOB),
    "sample": (sample, ["-n", "42", "-k", "8", "-d", "18"]),
    "estimates": (estimates, []),
}


def main() -> int:
    if len(sys.argv) < 3 or sys.argv[2] not in CHECKS:
        sys.exit(__doc__)
    check, default_job = CHECKS[sys.argv[2]]
    with tempfile.TemporaryDirectory() as folder:
        passed = check(sys.argv[1], sys.argv[3:] or default_job, Path(folder))
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
