"""Refusing work that would take too long or too much memory, before it starts."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from .errors import LimitError

_NOT_WORTH_ASKING = 2**24
_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# The files of a cgroup's limit and use, under version 2 and version 1. psutil sees only the host.
_CGROUP_FILES = {"": ("memory.max", "anon"), "memory": ("memory.limit_in_bytes", "total_rss")}


def available_bytes() -> int:
    """The least of what the machine, this process's cgroups and ``ulimit -v`` still allow."""
    room = [psutil.virtual_memory().available]
    for controller, folder in _cgroups():
        limit_file, used_key = _CGROUP_FILES[controller]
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


def _cgroups() -> Iterator[tuple[str, Path]]:
    """Our own and all above it, since SLURM and systemd set their limits further up."""
    own = dict.fromkeys(_CGROUP_FILES, "/")
    with suppress(OSError, ValueError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            own |= {name: path for name in controllers.split(",") if name in own}
    for controller, path in own.items():
        relative = Path(path.lstrip("/"))
        for folder in (relative, *relative.parents):
            yield controller, _CGROUP_ROOT / controller / folder


def require_memory(n_bytes: float, what: str, advice: str) -> None:
    if n_bytes > _NOT_WORTH_ASKING and n_bytes > (available := available_bytes()):
        raise LimitError(
            f"{what} needs about {n_bytes / 1e9:.2f} GB of memory, and "
            f"{available / 1e9:.2f} GB is free. {advice}"
        )


def require_steps(n_steps: float, limit: int, what: str, advice: str) -> None:
    """Refuse work that would take too long, before it starts."""
    if n_steps > limit:
        raise LimitError(
            f"{what} would take {n_steps:.2g} steps, and the limit is {limit:.0g}. {advice}"
        )
