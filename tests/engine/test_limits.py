"""Too much is refused at once, also under a cap on memory, and interruptions end quietly."""

import signal
import subprocess
import sys

import pytest

from support import ORACLE
from swathplan.base.errors import NO_MEMORY

PROGRAM = [sys.executable, "-m", "swathplan.cli.main"]
MANY = ["--satellite", "Sentinel-1C", "--targets", str(ORACLE / "w1_targets.csv"), "--start", "2026-12-21"]
posix = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits and signals")


def capped(megabytes, *arguments):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2)

    return subprocess.run([*PROGRAM, *map(str, arguments)], preexec_fn=cap, capture_output=True, text=True, timeout=100)


@posix
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["access", *MANY, "--days", 1e6], "up to 3660"),
        (
            ["access", *MANY, "--days", 3000, "--along-track", 400, "--format", "json"],
            "million accesses, and the most is 10,000,000; shorten",
        ),
        (["access", *MANY, "--walker", "9000/1/0"], "give 1 to 500"),
        (["coverage", *MANY, "--grid", "globe", "--cells", 1e9], "number of cells"),
        (["trade", "--days", 60, "--phases", 360], "over 2,000,000 candidates"),
        (["access", *MANY[:2], "--targets", "/dev/zero"], "over 200,000,000 bytes"),
    ],
)
def test_too_much_is_refused_within_600_mb(arguments, message):
    run = capped(600, *arguments)
    assert (run.returncode, message in run.stderr, run.stdout) == (2, True, ""), run.stderr


@posix
def test_a_lack_of_memory_is_said_in_words():
    run = capped(400, "access", *MANY, "--days", 3000, "--along-track", 4)
    assert (run.returncode, run.stderr.splitlines()[-1:]) == (2, [f"error: {NO_MEMORY}"]), run.stderr


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([*PROGRAM, "access", *MANY], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"satellite,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


INTERRUPTED = """
import os, signal, sys
from contextlib import contextmanager
import swathplan.cli.output as output
@contextmanager
def interrupting():
    yield lambda share: share > 0 and os.killpg(0, signal.SIGINT)
output.progress_bar = interrupting
from swathplan.cli.main import run
run()
"""


@posix
@pytest.mark.parametrize(
    "arguments",
    [
        ["access", *MANY, "--days", "900"],
        ["plan", *MANY, "--duty-s", "20", "--storage-gbit", "90", "--station", "59.9,10.7"],
        ["trade", "--workers", "2"],
    ],
)
def test_ctrl_c_ends_quietly(arguments):
    options = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    run = subprocess.run(
        [sys.executable, "-c", INTERRUPTED, *arguments], capture_output=True, text=True, timeout=100, **options
    )
    assert (run.returncode, run.stdout, run.stderr.strip()) == (130, "", "")
