#!/usr/bin/env python3
"""Measures the search, and fails if a count is wrong or a target is missed.

usage: benchmarks/search.py ORBICODE CHECK...

  jobs      CPU time and memory of a spread of jobs, on one thread
  vectors   the same jobs on each level of vector instructions
  methods   `auto` against each named algorithm
  drawn     the same on 300 random jobs over all fields; $ORBICODE_SEED draws others
  ranges    a range against its cells singly
  listing   `classify` to a file against `count`
  self-dual self-dual codes against their targets
  geometry  arcs, caps, blocking sets and minimal codes against theirs
"""

import os
import random
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import NamedTuple

MEGABYTES = 100

JOBS = {
    "-n 18 -k 6 -d 4 --even --allow-zero-columns": 434906,
    "-n 17 -k 7 -d 4 --even --allow-zero-columns": 255004,
    "-n 19 -k 6 -d 6 --even --allow-zero-columns": 303980,
    "-n 16 -k 8 -d 4 --allow-zero-columns": 271784,
    "-n 26 -k 8 -d 10 --allow-zero-columns": 563960,
    "-n 26 -k 10 -d 8 --self-orthogonal --allow-zero-columns": 1768,
    "-n 29 -k 9 -d 10 --self-orthogonal --allow-zero-columns": 36504,
    "-n 37 -k 8 -d 16 --allow-zero-columns": 17278,
    "-n 38 -k 9 -d 16 --allow-zero-columns": 47,
    "-n 35 -k 8 -d 14 --self-orthogonal --allow-zero-columns": 376,
    "-n 27 -k 6 -d 8 --self-orthogonal --allow-zero-columns": 959533,
    "-n 30 -k 6 -d 4 --doubly-even --allow-zero-columns": 1477074,
    "-n 44 -k 7 -d 20 --doubly-even --allow-zero-columns": 346103,
    "-q 3 -n 50 -k 6 -d 9 --divisible 9": 295,
    "-q 3 -n 19 -k 6 -d 6 --divisible 3": 167786,
    "-q 3 -n 22 -k 5 -d 12 --divisible 3": 107017,
    "-q 4 -n 26 -k 6 -d 4 --divisible 4": 2691,
    "-q 4 -n 19 -k 4 -d 12 --divisible 2": 5673,
    "-q 4 -n 17 -k 4 -d 11": 105,
}

SMALL_JOBS = [
    "-n 14 -k 7 -d 2",
    "-n 14 -k 9 -d 2",
    "-n 18 -k 11 -d 4 --even",
    "-n 22 -k 12 -d 6",
    "-n 24 -k 6 -d 10",
    "-n 16 -k 7 --dual-distance 4",
    "-n 22 --self-dual",
    "-n 1023 -k 3 -d 584",
    "-q 3 -n 11 -k 6 -d 3",
    "-q 3 -n 14 -k 5 --dual-distance 4",
    "-q 3 -n 15 -k 5 -d 8",
    "-q 4 -n 11 -k 5 -d 5",
    "-q 4 -n 14 --self-dual=hermitian",
    "-q 5 -n 16 -k 3 -d 11",
    "-q 5 -n 12 --self-dual",
    "-q 7 -n 15 -k 3 -d 12",
    "-q 8 -n 9 -k 4 -d 5",
    "-q 9 -n 10 -k 5 -d 6",
    "-q 13 -n 10 -k 3 -d 8",
]

# The count, and the CPU seconds that it may take.
SELF_DUAL: dict[str, tuple[int, float]] = {
    "-n 32 --self-dual": (3295, 1.5),
    "-n 34 --self-dual": (24147, 6),
    "-n 36 --self-dual": (519492, 45),
    "-q 3 -n 24 --self-dual": (338, 5),
    "-q 4 -n 20 --self-dual=hermitian --equivalence monomial": (3427, 10),
    "-q 5 -n 16 --self-dual": (535, 2),
}
GEOMETRY: dict[str, tuple[int, float]] = {
    "-q 23 -k 3 -n 4..24 --arc 2 --by complete": (146690693, 100),
    "-q 32 -k 3 -n 34 --arc 2": (6, 300),
    "-q 13 -k 3 -n 23 --arc 3": (7, 1200),
    "-q 11 -k 5 -n 12 --arc 4": (1, 5),
    "-q 13 -k 5 -n 10 --arc 4": (18, 5),
    "-q 8 -k 4 -n 14 -d 10 --dual-distance 4": (1027, 5),
    "-q 7 -k 4 -n 50 --dual-distance 4": (1, 5),
    "-q 7 -k 3 -n 8..57 --projective --min-intersection 1 --irreducible": (1432, 60),
    "-k 7 -n 20 --minimal": (33, 0.2),
    "-k 8 -n 23 --minimal": (0, 60),
}

RANGES = [
    (range(14, 20), range(4, 9), "-q 3 -d 6 --self-orthogonal"),
    (range(20, 27), range(3, 7), "-q 4 --divisible 4"),
    (range(12, 17), range(4, 11), "-d 4"),
]


class Run(NamedTuple):
    output: str
    seconds: float
    megabytes: float


def count(
    orbicode: str, job: str, vectors: str = "", patience: float = 600, to: str = ""
) -> Run | None:
    """Returns None if the job is refused, or is stopped after `patience` seconds of CPU.

    If a file `to` is named, the codes are listed there.
    """
    action = ["classify", "-o", to] if to else ["count"]
    command = [orbicode, *action, *job.split(), "--threads", "1", "--quiet"]
    environment = {**os.environ, "ORBICODE_VECTORS": vectors}
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env=environment,
        preexec_fn=lambda: signal.setitimer(signal.ITIMER_PROF, patience),
    ) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    run = Run(output.strip(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
    return None if status else run


def must_count(orbicode: str, job: str, vectors: str = "") -> Run:
    run = count(orbicode, job, vectors)
    if run is None or (job in JOBS and run.output != str(JOBS[job])):
        sys.exit(f"{job}: failed, or gave the wrong count")
    return run


def jobs(orbicode: str) -> bool:
    runs = []
    for job in JOBS:
        runs.append(must_count(orbicode, job))
        print(f"{runs[-1].seconds:6.2f} s {runs[-1].megabytes:4.0f} MB  {job}", flush=True)
    return all(run.megabytes < MEGABYTES for run in runs)


def vectors(orbicode: str) -> bool:
    """A level that this processor lacks runs as its best one."""
    for level in ["avx512", "avx2", "portable"]:
        seconds = sum(must_count(orbicode, job, level).seconds for job in JOBS)
        print(f"{seconds:6.1f} s  {level}", flush=True)
    return True


def methods(orbicode: str) -> bool:
    """`auto` may take 1.5 times as long as the best method, and 50 ms more."""
    passed = True
    for job in [*JOBS, *SMALL_JOBS]:
        auto = must_count(orbicode, job)
        times = {}
        for name in ["columns", "rows", "lift"]:
            run = count(orbicode, f"{job} --algorithm {name}", patience=1.2 * auto.seconds + 0.1)
            if run and run.output != auto.output:
                sys.exit(f"{job}: {name} finds {run.output}, but auto finds {auto.output}")
            times[name] = run.seconds if run else float("inf")
        best = min(times, key=times.__getitem__)
        good = auto.seconds <= 1.5 * times[best] + 0.05
        mark = "" if good else "  MISSED"
        print(
            f"{auto.seconds:6.2f} s against {times[best]:6.2f} s ({best})  {job}{mark}", flush=True
        )
        passed &= good
    return passed


def growing_jobs(rng: random.Random) -> Iterator[str]:
    """Ever longer jobs of one random kind, at a fixed distance or a fixed gap to Griesmer's."""
    q = rng.choice([2, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 11, 13, 16, 25, 27, 32, 49])
    size = rng.randint(2, max(3, 9 // (q - 1).bit_length() + 1))
    gap, distance = rng.randint(0, 3), rng.choice([0, 0, rng.randint(1, 5)])
    is_high_rate = distance > 0 and rng.random() < 0.3
    extra = rng.choice(["", "", "", "--projective", "--dual-distance 4", f"--divisible {q}"])
    n = size + 2
    while n < 300:
        k = n - size if is_high_rate else size
        best = max(d for d in range(1, n + 1) if sum(-(-d // q**i) for i in range(k)) <= n)
        yield f"-q {q} -n {n} -k {k} -d {distance or max(1, best - gap)} {extra}".strip()
        n += 1 + n // 8


def drawn(orbicode: str) -> bool:
    """`auto` may take three times as long as the best method, and 30 ms more."""
    rng, patience = random.Random(int(os.environ.get("ORBICODE_SEED", "1"))), 0.6
    missed = compared = 0
    while compared < 300:
        for job in growing_jobs(rng):
            auto = count(orbicode, job, patience=patience)
            if auto is None or auto.seconds > 0.05:
                break
        else:
            continue
        seconds, compared = auto.seconds if auto else patience, compared + 1
        for name in ["columns", "rows", "lift"]:
            run = count(orbicode, f"{job} --algorithm {name}", patience=seconds / 3)
            if run and auto and run.output != auto.output:
                sys.exit(f"{job}: {name} finds {run.output}, but auto finds {auto.output}")
            if run and seconds > 3 * run.seconds + 0.03:
                print(f"{seconds:5.2f} s against {run.seconds:5.2f} s ({name})  {job}", flush=True)
                missed += 1
                break
    print(f"{compared - missed} of {compared} jobs are within three times the best method")
    return missed == 0


def ranges(orbicode: str) -> bool:
    passed = True
    for lengths, dimensions, options in RANGES:
        job = f"-n {lengths[0]}..{lengths[-1]} -k {dimensions[0]}..{dimensions[-1]} {options}"
        together = must_count(orbicode, job).seconds
        cells = [f"-n {n} -k {k} {options}" for n in lengths for k in dimensions]
        singly = sum(must_count(orbicode, cell).seconds for cell in cells)
        print(f"{together:6.2f} s against {singly:6.2f} s singly  {job}", flush=True)
        passed &= together <= singly
    return passed


def listing(orbicode: str) -> bool:
    """A list may take twice as long as a count."""
    ratios = []
    for job in JOBS:
        counted = must_count(orbicode, job).seconds
        with tempfile.TemporaryDirectory() as folder:
            listed = count(orbicode, job, to=f"{folder}/codes") or sys.exit(f"{job}: failed")
        ratios.append(listed.seconds / max(counted, 0.05))
        print(f"{listed.seconds:6.2f} s against {counted:6.2f} s  {job}", flush=True)
    print(f"at most {max(ratios):.2f} times as long")
    return max(ratios) <= 2


def meet(orbicode: str, targets: dict[str, tuple[int, float]]) -> bool:
    passed = True
    for job, (classes, target) in targets.items():
        run = count(orbicode, f"{job} --format csv", patience=max(600, target))
        run = run or sys.exit(f"{job}: failed")
        found = sum(int(line.rpartition(",")[2]) for line in run.output.splitlines()[1:])
        print(f"{run.seconds:6.2f} s against {target:4} s  {job}: {found}", flush=True)
        passed &= found == classes and run.seconds <= target
    return passed


def self_dual(orbicode: str) -> bool:
    return meet(orbicode, SELF_DUAL)


def geometry(orbicode: str) -> bool:
    return meet(orbicode, GEOMETRY)


CHECKS: dict[str, Callable[[str], bool]] = {
    check.__name__.replace("_", "-"): check
    for check in (jobs, vectors, methods, drawn, ranges, listing, self_dual, geometry)
}


def main() -> int:
    if len(sys.argv) < 3 or not set(sys.argv[2:]) <= set(CHECKS):
        sys.exit(__doc__)
    missed = [name for name in sys.argv[2:] if not CHECKS[name](sys.argv[1])]
    print(f"missed: {', '.join(missed)}" if missed else "passed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
