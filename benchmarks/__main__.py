"""``python -m benchmarks [section ...]`` prints each measure beside its target."""

import argparse
import os
import platform
from importlib.metadata import version

import psutil

from . import (
    ablation,
    adaptive,
    chance,
    cliques,
    detectors,
    experiments,
    exploring,
    mixture,
    release,
    scaling,
    startup,
)
from .harness import DATA

SECTIONS = {
    "floor": detectors.floor,
    "peers": detectors.peers,
    "adaptive": adaptive.speed,
    "adaptive-scaling": adaptive.scaling,
    "adaptive-release": release.adaptive_percolation,
    "growing": adaptive.growing,
    "many-splits": adaptive.many_splits,
    "tables-release": release.tables_and_reading,
    "conversions": release.conversions,
    "cliques": cliques.speed,
    "networkx": cliques.beside_networkx,
    "clique-limits": cliques.limits,
    "comparison": cliques.comparison,
    "bridges": cliques.bridges,
    "shuffling": chance.shuffling,
    "calibration": chance.calibration,
    "trust": chance.trust,
    "splitting": chance.splitting,
    "parts": chance.parts_of_noise,
    "comparing": chance.comparing,
    "matching": chance.matching,
    "complexes": chance.complexes,
    "findings": chance.findings,
    "quality": mixture.quality,
    "options": mixture.options,
    "agreement": mixture.agreement,
    "fused": mixture.fused_nodes,
    "ablation": ablation.ablation,
    "number": exploring.given_number,
    "mixture": mixture.speed,
    "release": release.beside_the_release,
    "mixture-scaling": mixture.scaling,
    "shapes": scaling.hard_shapes,
    "star": scaling.star_of_communities,
    "dense": scaling.dense_input,
    "scaling": scaling.million_nodes,
    "generators": scaling.generators,
    "startup": startup.first_calls,
    "compiling": startup.compiling,
    "lost-time": startup.lost_time,
    "limits": experiments.limits,
    "explaining": experiments.explaining,
    "exploring": exploring.exploring,
    "smoothing": exploring.smoothing,
    "auto": experiments.automatic_choice,
    "tidying": experiments.tidying,
    "figure1": experiments.figure_one,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="section", help=", ".join(SECTIONS))
    names = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"sections must be among {list(SECTIONS)}, got {sorted(unknown)}")
    if not DATA.is_dir():
        parser.error(f"there is no data in {DATA}; docs/contributing.md says what goes there")

    os.environ["HNX_PERCOLATION_COMPILE"] = "1"  # so that small inputs measure the compiled code
    libraries = ("hypernetx", "networkx", "numba", "numpy", "scipy")
    print(
        f"{platform.machine()} {platform.system()}, {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; Python {platform.python_version()}, "
        + ", ".join(f"{name} {version(name)}" for name in libraries)
    )
    for name in names:
        print(f"\n### {SECTIONS[name].__doc__}\n")
        for index, row in enumerate(SECTIONS[name]()):
            print(f"| {' | '.join(row)} |", flush=True)
            if index == 0:
                print("|---" * len(row) + "|")


if __name__ == "__main__":
    main()
