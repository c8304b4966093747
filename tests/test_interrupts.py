"""Ctrl-C, sent to a child process in the middle of work that would otherwise take minutes."""

import signal
import subprocess
import sys
import time

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# Each call first runs on small input, so that the signal meets compiled code.
SCRIPT = """
import signal, warnings, hnx_percolation as hp
signal.signal(signal.SIGINT, signal.default_int_handler)
warnings.simplefilter("ignore")
def prepare(n):
    edges = {make}
    return lambda: {call}
prepare(1)()
work = prepare(1000)
try:
    print("started", flush=True)
    while True:
        work()
except KeyboardInterrupt:
    print("stopped", flush=True)
"""
CALLS = {
    "mixture": ("hp.modular_edges(300 * n, 6 * n, seed=1)", "hp.mixture_communities(edges)"),
}


@pytest.mark.parametrize(("make", "call"), CALLS.values(), ids=CALLS)
def test_a_long_call_stops(make, call):
    command = [sys.executable, "-c", SCRIPT.format(make=make, call=call)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0] == "stopped\n"
        finally:
            child.kill()
