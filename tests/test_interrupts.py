"""Ctrl-C, sent to a child process in the middle of work that would otherwise take minutes."""

import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# Each call first runs on small input, so that the signal meets compiled code.
SCRIPT = """
import signal, sys, threading, warnings, hnx_percolation as hp
from numba.core.compiler_lock import global_compiler_lock
signal.signal(signal.SIGINT, signal.default_int_handler)
warnings.simplefilter("ignore")
for line in sys.stdin:
    make, call = line.split(";")
    prepare = eval(f"lambda n: (lambda edges: lambda: {call})({make})")
    prepare(1)()
    work = prepare(1000)
    try:
        print("started", flush=True)
        while True:
            work()
    except KeyboardInterrupt:
        print("stopped", flush=True)
    # No work may go on behind the caller's back. A worker does finish a kernel that it has begun to
    # compile, which can take long on a busy machine, so that time is not counted.
    for thread in threading.enumerate():
        for _ in range(100 * (type(thread).__name__ == "DummyProcess")):
            with global_compiler_lock:
                pass
            thread.join(0.1)
    n_left = sum(type(thread).__name__ == "DummyProcess" for thread in threading.enumerate())
    print(n_left, "threads left", flush=True)
"""
DENSE = "hp.modular_edges(1000, 1, sizes=(10,), edges_per_size=400 * n, seed=1)"
CALLS = {
    "mixture": ("hp.modular_edges(300 * n, 6 * n, seed=1)", "hp.mixture_communities(edges)"),
    "small-edge": (DENSE, "hp.small_edge_communities(edges, 10, 0.6)"),
    "short growths": ("hp.modular_edges(seed=1)", "hp.small_edge_communities(edges, 8)"),
    "large-edge": (
        "hp.modular_edges(100, 1, sizes=(40,), edges_per_size=200 * n, seed=1)",
        "hp.large_edge_communities(edges, 40, 30)",
    ),
    "cliques": (
        "hp.modular_edges(300, 1, sizes=(2,), edges_per_size=35 * n, seed=1)",
        "hp.clique_communities(edges, 14)",
    ),
    "adaptive": (
        "hp.modular_edges(3000, 1, sizes=(200,), edges_per_size=20 * n, seed=1)",
        "hp.adaptive_communities(edges, n_jobs=2)",
    ),
    "growing": (
        "hp.modular_edges(200 * n, 1, sizes=(2,), edges_per_size=1500 * n, seed=1)",
        "hp.grow_communities(edges, hp.Cover.from_labels(range(100 * n)), move=True)",
    ),
    "threads": (
        DENSE,
        "hp.sweep(edges, 'small', {'min_fraction': [0.6, 0.5]}, n_jobs=2)",
    ),
}


def interrupted(command, is_ready, **options):
    """The status and the rest of the output. The time-outs only keep a failure from hanging."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([sys.executable, *command], text=True, **pipes, **options) as child:
        try:
            assert is_ready(child.stdout.readline())
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            has_answered, _, _ = select.select([child.stdout], [], [], 20)
            assert has_answered
            return child.communicate(timeout=300)[0], child.returncode
        finally:
            child.kill()


@pytest.fixture(scope="module")
def notebook():
    """One process for all calls, so each must also work after the last was stopped."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([sys.executable, "-c", SCRIPT], text=True, **pipes) as child:
        yield child
        child.kill()


@pytest.mark.slow
@pytest.mark.parametrize(("make", "call"), CALLS.values(), ids=CALLS)
def test_a_long_call_stops(notebook, make, call):
    print(f"{make};{call}", file=notebook.stdin, flush=True)
    assert notebook.stdout.readline() == "started\n"
    time.sleep(1)
    notebook.send_signal(signal.SIGINT)
    has_answered, _, _ = select.select([notebook.stdout], [], [], 20)
    if not has_answered:
        notebook.kill()
    assert [notebook.stdout.readline() for _ in range(2)] == ["stopped\n", "0 threads left\n"]


@pytest.mark.slow
def test_the_caller_does_not_wait_for_a_worker_that_compiles():
    """The worker's compilation ends only after the caller has printed."""
    script = """
import signal, threading, hnx_percolation as hp
from hnx_percolation._runtime import jit, parallel, progress
signal.signal(signal.SIGINT, signal.default_int_handler)
has_stopped = threading.Event()
def hang():
    if not has_stopped.is_set():
        print("started", flush=True)
        has_stopped.wait()
try:
    with progress.on_compiling(hang):
        work = jit.kernel(lambda x: x)
        parallel.run_all(work, [1], n_jobs=2, progress=False, unit="", prefer="only threads")
except KeyboardInterrupt:
    print("stopped", flush=True)
    has_stopped.set()
"""
    assert interrupted(["-c", script], "started\n".__eq__) == ("stopped\n", 0)


@pytest.mark.slow
def test_the_command_stops_while_it_compiles():
    Path("in.txt").write_text("1 2 3\n2 3 4\n1 3 4\n")
    assert interrupted(
        ["-m", "hnx_percolation", "in.txt", "--mixture"],
        lambda line: "compiling" in line,
        env={**os.environ, "NUMBA_CACHE_DIR": "cache"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) == ("", 130)
