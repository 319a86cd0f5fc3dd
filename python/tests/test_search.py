"""Counting and listing."""

import contextlib
import itertools
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from support import (
    ENDLESS,
    command,
    command_counts,
    matrices,
    run,
    saved_classes,
    started,
    wait_until,
)

import orbicode


@pytest.mark.parametrize(
    "keywords, options",
    [
        (dict(n=12, k=5, d=4, even=True, projective=False), "-n 12 -k 5 -d 4 --even"),
        (dict(q=4, n=8, k=3, lcd="hermitian"), "-q 4 -n 8 -k 3 --lcd=hermitian"),
        (dict(q=3, n=8, k=3, hull=range(1, 3), d=None), "-q 3 -n 8 -k 3 --hull 1..2"),
        (dict(n=14, k=4, weights={6, 7, 8, 12}), "-n 14 -k 4 --weights 6..8,12"),
        (dict(n=np.int64(90), k=np.uint8(9), memory=1 << 30), "-n 90 -k 9"),
        (dict(n=14, k=6, d=4, part=(1, 3)), "-n 14 -k 6 -d 4 --part 1/3"),
    ],
)
def test_counts_are_those_of_the_command(keywords, options):
    count = orbicode.count(**keywords)
    assert type(count) is int and count > 0
    assert [count] == list(command_counts(options).values())


def test_the_questions_of_geometry():
    arcs = orbicode.count(q=11, k=3, n=9, arc=2, by=["complete", "collineation_order"])
    assert {order for is_complete, order in arcs if is_complete is True} == {2, 3, 6}
    assert sum(arcs.values()) == 5
    plane = dict(q=4, k=3, n=9, projective=True)
    [unital] = orbicode.classify(**plane, intersections=[1, 3])
    [blocking] = orbicode.classify(**plane, min_intersection=1, irreducible=True)
    assert unital.is_equivalent(blocking)
    assert orbicode.count(n=13, k=5, minimal=True, certify=True) == 2
    assert orbicode.count(n=7, k=4, d=3, covering_radius=1, by="covering_radius") == {1: 1}


def test_ranges():
    grid = command_counts("-n 6..10 -k all -d 3")
    assert orbicode.count(n=range(6, 11), k="all", d=3) == grid
    cells = [(7, 2), (7, 4), (10, 2), (10, 4)]
    assert orbicode.count(n=iter([10, 7]), k=(2, 4), d=3) == {cell: grid[cell] for cell in cells}
    assert orbicode.count(n=[8], self_dual=True) == {(8, 4): 2}


def test_split_counts():
    assert orbicode.count(n=8, self_dual=True, by="aut_order") == {384: 1, 1344: 1}
    counts = orbicode.count(n=[2, 4], self_dual=True, by=["d", "weight_distribution"])
    assert counts == {(2, 1): {(2, (1, 0, 1)): 1}, (4, 2): {(2, (1, 0, 2, 0, 1)): 1}}
    assert pickle.loads(pickle.dumps(counts))._repr_html_() == counts._repr_html_()


def test_a_limit_that_is_reached_shows():
    assert f"{orbicode.count(**ENDLESS, limit=5)!r}" == ">=5"
    assert type(orbicode.count(n=8, self_dual=True, limit=5)) is int
    assert len(list(orbicode.classify(**ENDLESS, limit=5))) == 5


@pytest.mark.parametrize(
    "keywords, cause",
    [
        (dict(q=6), "prime power"),
        (dict(n=-1), "`n`"),
        (dict(n=2.5), "`n`"),
        (dict(n=[]), "no value"),
        (dict(n=itertools.count(1)), "too many"),
        (dict(k=None), "`k`"),
        (dict(d=-3), "`d`"),
        (dict(d=True), "`d`"),
        (dict(even="no"), "True or False"),
        (dict(hull=[0, 2]), "no gaps"),
        (dict(q=4, lcd=True), "`lcd`"),
        (dict(projective=True, allow_zero_columns=True), "`projective`"),
        (dict(threads=0), "`threads`"),
        (dict(n=200, k=100), "does not fit"),
        (dict(prune=bool), "passes_to"),
        (dict(prune=bool, passes_to="shortened", algorithm="rows"), "needs the algorithm lift"),
        (dict(prune=bool, passes_to="shortened", part="0/2"), "no part"),
        (dict(prune=bool, passes_to="shortened", output="x"), "orbicode.write"),
        (dict(prune=bool, passes_to="shortened", checkpoint="x"), "checkpoint"),
        (dict(prune=bool, passes_to="shortened", certify=True), "certif"),
        (dict(prune=bool, passes_to="shortened", from_=[]), "seeds"),
        (dict(from_=7), "expected codes"),
        (dict(from_=[], subcode=[]), "`from_` cannot be used with `subcode`"),
        (dict(from_=orbicode.Code([[1, 2]], q=3)), "seeds are over GF.3."),
        (dict(length=8), "`n` is given under both"),
        (dict(n=None), "`n` is needed"),
        (dict(k=[4, 5000]), "limit"),
        (dict(format="jsonl"), "`output`"),
        (dict(lcd=2), "True or False"),
        (dict(limit=object()), "`limit`"),
    ],
)
@pytest.mark.parametrize("function", [orbicode.count, orbicode.classify])
def test_bad_jobs_are_refused_at_once(function, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        function(**{"n": 8, "k": 4, **keywords})


def test_an_unknown_keyword():
    with pytest.raises(TypeError, match="selfdual"):
        orbicode.count(n=8, k=4, selfdual=True)


def test_lists_are_those_of_the_command():
    command("classify -q 3 -n 8..9 -k 4 -d 3 -o theirs.txt")
    theirs, job = matrices(orbicode.read("theirs.txt")), dict(q=3, n=[8, 9], k=4, d=3)
    assert matrices(orbicode.classify(**job)) == theirs
    assert orbicode.classify(**job, output="ours.jsonl", checkpoint="saved") == len(theirs)
    assert matrices(orbicode.read("ours.jsonl")) == theirs


def search_threads():
    names = []
    for task in Path("/proc/self/task").iterdir():
        try:
            names.append((task / "comm").read_text())
        except OSError:
            pass
    return sum(name.startswith("orbicode-") for name in names)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("hook", [{}, dict(prune=lambda code: False, passes_to="shortened")])
def test_dropping_the_generator_ends_its_threads(hook):
    for taken in [0, 10]:
        codes = orbicode.classify(**ENDLESS, threads=3, **hook)
        assert len(list(itertools.islice(codes, taken))) == taken
        wait_until(lambda: search_threads() == 3)
        del codes
        wait_until(lambda: search_threads() == 0)


def test_the_search_waits_for_its_reader():
    codes = orbicode.classify(**ENDLESS, threads=2)
    next(codes)

    def is_resting():
        before = os.times().user
        threading.Event().wait(0.5)
        return os.times().user - before < 0.02

    wait_until(is_resting)
    assert next(codes).n == ENDLESS["n"]


def test_the_interpreter_can_end_in_mid_search():
    script = f"codes = orbicode.classify(**{ENDLESS}, prune=lambda code: 0, passes_to='shortened')"
    done = subprocess.run(
        [sys.executable, "-c", f"import orbicode; {script}; next(codes)"],
        capture_output=True,
        timeout=100,
    )
    assert (done.returncode, done.stderr) == (0, b"")


FORK = f"""
import os, sys, orbicode
codes = orbicode.classify(**{ENDLESS}, threads=2)
next(codes)
if os.fork() == 0:
    exec(sys.argv[1])
    assert orbicode.count(n=8, k=4, d=4) == 1
    sys.exit()
assert os.wait()[1] == 0
assert len([next(codes) for _ in range(20000)]) == 20000
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize(
    "child",
    [
        "pass",
        "del codes",
        "try: sys.exit(len(list(codes)))\nexcept RuntimeError as it: assert 'fork' in str(it)",
    ],
)
def test_a_fork_leaves_a_live_search_to_its_parent(child):
    done = subprocess.run([sys.executable, "-c", FORK, child], capture_output=True, timeout=100)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "call",
    [
        lambda: orbicode.count(**ENDLESS),
        lambda: orbicode.estimate(**ENDLESS, seconds=1e6),
        lambda: orbicode.classify(**ENDLESS, output="codes.txt"),
        lambda: next(orbicode.classify(**ENDLESS, covering_radius=1)),
    ],
)
def test_ctrl_c(call):
    # The timer can fire only if the call has released the GIL.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt), contextlib.ExitStack() as stack:
        stack.callback(timer.cancel)
        timer.start()
        call()
    assert not Path("codes.txt").exists()


def test_an_exception_from_progress_saves_the_checkpoint():
    def stop(now):
        if now.classes:
            raise LookupError

    with pytest.raises(LookupError):
        orbicode.count(**ENDLESS, checkpoint="saved", progress=stop)
    assert saved_classes(Path("saved")) > 0


def test_the_command_of_the_wheel_saves_on_a_signal():
    with started("orbicode count -n 30 -k 10 -d 6 --checkpoint saved") as process:
        wait_until(Path("saved/whole/state").exists)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert run("orbicode count -n 8", check=False).returncode == 2


@pytest.mark.parametrize(
    "job", [dict(n=10, k=4), dict(q=3, n=8, k=3, allow_zero_columns=True), dict(n=[7, 9], k=[2, 6])]
)
@pytest.mark.parametrize(
    "passes_to, lacks",
    [
        ("shortened", lambda code: any(code.weight_distribution()[2:3])),
        ("shortened", lambda code: any(code.weight_distribution()[7:])),
        ("punctured", lambda code: any(code.weight_distribution()[7:])),
    ],
)
def test_pruning_equals_filtering(job, passes_to, lacks):
    everything = list(orbicode.classify(**job))
    wanted = {code.canonical_form() for code in everything if not lacks(code)}
    found = list(orbicode.classify(**job, prune=lacks, passes_to=passes_to))
    assert 0 < len(found) == len(wanted) < len(everything)
    assert {code.canonical_form() for code in found} == wanted


def test_pruning_cuts_the_tree():
    seen = []
    assert orbicode.count(**ENDLESS, prune=lambda c: [seen.append(c)], passes_to="shortened") == 0
    assert 0 < len(seen) < 100
    # The formula would answer this job without a look at any code.
    assert orbicode.count(n=9, k=3, prune=lambda code: True, passes_to="punctured") == 0


@pytest.mark.parametrize("consume", [orbicode.count, lambda **job: list(orbicode.classify(**job))])
def test_an_exception_from_prune_reaches_the_caller(consume):
    with pytest.raises(ZeroDivisionError):
        consume(n=10, k=4, prune=lambda code: 1 / 0, passes_to="punctured")


def test_estimate():
    estimate = orbicode.estimate(n=12, k=5, d=4, seconds=30)
    assert estimate.exact and estimate.classes == (orbicode.count(n=12, k=5, d=4),) * 3
    with pytest.raises(ValueError, match="`seconds`"):
        orbicode.estimate(n=12, k=5, seconds=-1)
