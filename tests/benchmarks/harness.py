"""Side-by-side timing. Benchmarks are scripts, not tests: `python tests/benchmarks/bench_derive.py`."""

import os
import subprocess
import sys
import time

EGTSYM = [sys.executable, "-m", "egtsym"]
IMPORT_SYMPY = [sys.executable, "-c", "import sympy"]


def run(command):
    """The wall time in seconds and the peak memory in MB of one process, which may exit with 0 or 1."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def against_import(label, arguments, most, repeats=3):
    """Print the best time of `egtsym arguments` as a multiple of importing sympy, taking turns between them."""
    pairs = [(run([*EGTSYM, *arguments]), run(IMPORT_SYMPY)) for _ in range(repeats)]
    (seconds, memory), (baseline, _) = map(min, zip(*pairs, strict=True))
    ratio = seconds / baseline
    print(f"{label}: {seconds:.2f} s, {ratio:.1f} x import sympy ({baseline:.2f} s), {memory:.0f} MB; target {most} x")
    return ratio <= most
