"""What the tests share. They run through scripts/test, which puts the commands on the path."""

import contextlib
import json
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# No test waits for the end of this job.
ENDLESS = {"n": 30, "k": 10, "d": 6}


def split(words):
    """Texts are split at spaces; paths are not."""
    return [word for it in words for word in (it.split() if isinstance(it, str) else [it])]


def run(*words, check=True, **options):
    done = subprocess.run(split(words), capture_output=True, text=True, timeout=200, **options)
    assert not check or done.returncode == 0, done.stderr
    return done


@contextlib.contextmanager
def started(*words):
    """A command that the block must bring to an end. If the block fails, it is killed."""
    with subprocess.Popen(split(words)) as process:
        try:
            yield process
            process.wait(timeout=120)
        finally:
            process.kill()


def command(*words):
    """The output of `orbicode`."""
    return run("orbicode", *words).stdout


def command_counts(*words):
    cells = json.loads(command("count --format json", *words))["cells"]
    return {(cell["n"], cell["k"]): cell["count"] for cell in cells}


def matrices(codes):
    return sorted(code.tolist() for code in codes)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def saved_classes(checkpoint):
    """The classes that a checkpoint has counted so far."""
    state = checkpoint / "whole" / "state"
    if not state.exists():
        return 0
    totals = json.loads(state.read_text().splitlines()[1])["state"]["totals"]
    return sum(count for _, count in totals["tally"]["counts"])
