"""A daemon's children and memory, from Linux's /proc."""

import contextlib
from pathlib import Path

import pytest

on_linux = pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="needs Linux's list of children")


def children(pid, named=""):
    """Those whose command line holds `named`."""
    found = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with contextlib.suppress(OSError):  # a thread or a child that has just ended
            for child in (task / "children").read_text().split():
                if named.encode() in Path(f"/proc/{child}/cmdline").read_bytes():
                    found.append(int(child))
    return found


def pd_of(pid):
    """The show's Pd, or None while there is none."""
    return next(iter(children(pid, "lifeline.pd")), None)


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def memory_mb(pid):
    line = next(line for line in Path(f"/proc/{pid}/status").read_text().splitlines() if line.startswith("VmRSS"))
    return int(line.split()[1]) / 1000
