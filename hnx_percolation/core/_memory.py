"""How much memory is left, so that a huge result is refused before the system kills us."""

from contextlib import suppress
from pathlib import Path

import psutil

from ._errors import LimitError

_NOT_WORTH_ASKING = 2**24
# A container's limit and use, under cgroups v2 and v1. psutil sees only the host.
_CGROUP_FILES = (
    (Path("/sys/fs/cgroup"), "memory.max", "anon"),
    (Path("/sys/fs/cgroup/memory"), "memory.limit_in_bytes", "total_rss"),
)


def available_bytes() -> int:
    """The least of what the machine, the container and ``ulimit -v`` still allow."""
    room = [psutil.virtual_memory().available]
    for folder, limit_file, used_key in _CGROUP_FILES:
        with suppress(OSError, ValueError, KeyError):  # no such cgroup, or no limit in it
            limit = int((folder / limit_file).read_text())
            used = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
            room.append(limit - int(used[used_key]))
    if hasattr(psutil, "RLIMIT_AS"):
        process = psutil.Process()
        limit, _ = process.rlimit(psutil.RLIMIT_AS)
        if limit != psutil.RLIM_INFINITY:
            room.append(limit - process.memory_info().vms)
    return max(0, int(min(room)))


def require_memory(n_bytes: float, what: str, advice: str) -> None:
    if n_bytes > _NOT_WORTH_ASKING and n_bytes > (available := available_bytes()):
        raise LimitError(
            f"{what} needs about {n_bytes / 1e9:.2f} GB of memory, and "
            f"{available / 1e9:.2f} GB is free. {advice}"
        )
