from pathlib import Path

import pytest

from hnx_percolation._runtime import limits as _memory


@pytest.mark.parametrize(
    ("own", "folder", "limit_file", "used"),
    [
        ("0::/slurm/job/step/unseen\n", "", "memory.max", "anon"),
        (
            "3:cpu:/x\n2:blkio,memory:/slurm/job/step\n",
            "memory",
            "memory.limit_in_bytes",
            "total_rss",
        ),
    ],
)
def test_the_tightest_cgroup_above_ours_counts(monkeypatch, own, folder, limit_file, used):
    for path, limit in {"slurm": 9000, "slurm/job": 5000, "slurm/job/step": "max", "x": 1}.items():
        (place := Path("root", folder, path)).mkdir(parents=True)
        (place / limit_file).write_text(f"{limit}\n")
        (place / "memory.stat").write_text(f"cache 7\n{used} 1000\n")
    Path("own").write_text(own)
    monkeypatch.setattr(_memory, "_OWN_CGROUPS", Path("own"))
    monkeypatch.setattr(_memory, "_CGROUP_ROOT", Path("root"))
    assert _memory.available_bytes() == 4000
    Path("own").unlink()  # a container sees its own cgroup as the root
    for name in (limit_file, "memory.stat"):
        Path("root", folder, "slurm", name).rename(Path("root", folder, name))
    assert _memory.available_bytes() == 8000
