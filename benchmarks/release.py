"""This checkout beside the last release, which is unpacked from git, in one run."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean

from .harness import DATA, HEADER, Table, at_most, growth, real_names, seconds

RELEASE = "178ff5f"
_ROOT = Path(__file__).resolve().parents[1]
_LARGEST = (
    "mathoverflow-answers",
    "senate-bills",
    "walmart-trips",
    "tags-math-sx",
    "congress-bills",
    "threads-math-sx",
)
# Each piece of work, and the most that its time may be over the release's.
_WORK = {
    "hp.mixture_communities(H, overlap=False)": 1.1,
    "hp.mixture_communities(H)": 1.1,
    "hp.large_edge_communities(H, 3, 2)": 1.1,
    "hp.small_edge_communities(H, 5, min_edge_size=3)": 1.1,
    "hp.clique_communities(H, 5)": 1.1,
}
_TIMER = """
import json, sys, timeit, warnings
import hnx_percolation as hp
warnings.simplefilter("ignore")
for line in sys.stdin:
    setup, work = json.loads(line)
    exec(setup)
    print(timeit.timeit(work, number=1, globals=globals()), flush=True)
"""


def beside_the_release() -> Table:
    """Our time over that of the last release"""
    yield HEADER
    with tempfile.TemporaryDirectory() as folder, side_by_side() as both:
        times = both("", _bibliography(Path(folder), 20_000), 3)
        yield (
            "reading 20,000 BibTeX entries",
            seconds(*times),
            *at_most(times[0] / times[1], 1.1),
        )
        times = [both("", _bibliography(Path(folder), n, "{"), 2)[0] for n in (20_000, 2000)]
        yield growth("20,000 entries, half with a stray brace / 2,000, ours alone", times)
        plain, braced = (_bibliography(Path(folder), 20_000, word=x) for x in ("Silt", "{Silt}"))
        times = [both("", work, 2)[0] for work in (braced, plain)]
        work = "20,000 entries with braces in their titles / without, ours alone"
        yield (work, seconds(*times), *at_most(times[0] / times[1], 2))
        yield from _small_data(both)
        yield from _automatic_choice(both)
        for work, most in _WORK.items():
            both("H = hp.modular_edges(noise=1, overlap=0.1, seed=1)", work, 1)  # compile
            ratios = []
            for name in _LARGEST:
                times = both(_reading(f"real/{name}"), work, 9 if "edge" in work else 2)
                ratios.append(times[0] / times[1])
                if "mixture" in work:
                    yield (f"`{work}` on {name}", seconds(*times), f"{ratios[-1]:.2f}×", "")
            yield (
                f"**`{work}`, geometric mean of six files**",
                "",
                *at_most(geometric_mean(ratios), most),
            )


@contextmanager
def unpacked_release() -> Iterator[Path]:
    """A folder that holds the last release's package."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, "hnx_percolation"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def side_by_side() -> Iterator[Callable[[str, str, int], list[float]]]:
    """A function from a setup, some work and a number of turns, to our best time and theirs."""
    with unpacked_release() as folder, _timer(_ROOT) as ours, _timer(folder) as theirs:

        def both(setup: str, work: str, rounds: int) -> list[float]:
            turns = [
                [_timed(timer, "" if turn else setup, work) for timer in (ours, theirs)]
                for turn in range(rounds)
            ]
            return [min(times) for times in zip(*turns, strict=True)]

        yield both


def tables_and_reading() -> Table:
    """Describing, judging and reading, over the last release"""
    yield HEADER
    path = str(DATA / "sparse" / "films.csv.gz")
    films = f"H = hp.read_edges({path!r}, node_col='cast', split=';')"
    cores = "cover = hp.adaptive_communities(H)"
    grown = f"{cores}; cover = hp.grow_communities(H, cover)"
    split = f"{cores}; cover = hp.split_communities(H, cover)"
    table, trust = "hp.community_table(H, cover)", "hp.trust_table(H, cover)"
    email, classes, tags = (
        _reading(f"real/{name}") for name in ("email-Eu", "NDC-classes", "tags-math-sx")
    )
    cases = {
        "`community_table` of the grown films": (f"{films}; {grown}", table, 2),
        "`community_table` of the grown tags": (f"{tags}; {grown}", table, 2),
        "`trust_table` of the cores of email-Eu": (f"{email}; {cores}", trust, 1.2),
        "the same, split": (f"{email}; {split}", trust, 1.2),
        "`trust_table` of the split cores of NDC-classes": (f"{classes}; {split}", trust, 1.2),
        "reading threads-math-sx": ("", _reading("real/threads-math-sx"), 1.1),
    }
    with side_by_side() as both:
        for name, (setup, work, most) in cases.items():
            times = both(setup, work, 2 if work == trust else 7)
            yield (name, seconds(*times), *at_most(times[0] / times[1], most))


def adaptive_percolation() -> Table:
    """Adaptive percolation and its test against chance, over the last release"""
    yield HEADER
    work = "hp.adaptive_communities(H)"
    with side_by_side() as both:
        both(_reading("real/NDC-substances"), f"hp.community_significance(H, {work}, repeats=1)", 1)
        ratios = []
        for name in real_names():
            times = both(_reading(f"real/{name}"), work, 5 if "NDC" in name else 2)
            ratios.append(times[0] / times[1])
            yield (name, seconds(*times), f"{ratios[-1]:.2f}×", "")
        yield ("**geometric mean**", "", *at_most(geometric_mean(ratios), 1.1))
        for name in ("email-Eu", "tags-math-sx"):
            setup = f"{_reading(f'real/{name}')}; cover = {work}"
            times = both(setup, "hp.community_significance(H, cover)", 1)
            yield (f"significance on {name}", seconds(*times), *at_most(times[0] / times[1], 1.1))


def conversions() -> Table:
    """Converting plain containers, with their checks for misreading, over the last release"""
    yield HEADER
    kinds = {
        "lists": "data = [list(edge) for edge in H]",
        "a dict of tuples of text": "data = {at: tuple(map(str, x)) for at, x in enumerate(H)}",
    }
    with side_by_side() as both:
        for name in ("NDC-classes", "email-Eu", "tags-math-sx"):
            for kind, setup in kinds.items():
                times = both(f"{_reading(f'real/{name}')}; {setup}", "hp.EdgeList(data)", 25)
                yield (f"{name} as {kind}", seconds(*times), *at_most(times[0] / times[1], 1.1))


def _reading(name: str) -> str:
    path = str(DATA / f"{name}.txt.gz")
    return f"H = hp.read_edges({path!r}, format='lines')"


def _small_data(both: Callable[[str, str, int], list[float]]) -> Table:
    """Both have compiled code by the second round."""
    for work in ("hp.large_edge_communities(H, 4)", "hp.clique_communities(H, 4)"):
        times = both("H = hp.datasets.load_edges('lesmis')", work, 200)
        yield (f"`{work}` on Les Misérables", seconds(*times), *at_most(times[0] / times[1], 1.1))


def _automatic_choice(both: Callable[[str, str, int], list[float]]) -> Table:
    work = "hp.auto_communities(H)"
    both(_reading("real/NDC-substances"), work, 1)  # compile
    ratios = []
    for name in real_names():
        times = both(_reading(f"real/{name}"), work, 2)
        ratios.append(times[0] / times[1])
        yield (f"`{work}` on {name}", seconds(*times), f"{ratios[-1]:.2f}×", "")
    yield (f"**`{work}`, geometric mean**", "", *at_most(geometric_mean(ratios), 1.1))


def _bibliography(folder: Path, count: int, damage: str = "", word: str = "{Silt}") -> str:
    """The code that reads a made-up library."""
    path = folder / f"{count}-{len(damage)}-{len(word)}.bib"
    entry = (
        '@article{{k{0},\n author = {{M{{\\"u}}ller{1}, A. and Ash{0}, B.}},\n title = {{On '
        "{3} {0}}},\n"
        " abstract = {{{2}" + "Silt settles in slow rivers. " * 20 + "}},\n year = 2020\n}}\n"
    )
    path.write_text(
        "".join(entry.format(at, at % 999, damage * (at % 2), word) for at in range(count))
    )
    return f"hp.read_edges({str(path)!r}, node_col='authors')"


def _timer(folder: Path) -> "subprocess.Popen[str]":
    """Python imports from its working folder first."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", _TIMER], cwd=folder, text=True, **pipes)


def _timed(timer: "subprocess.Popen[str]", setup: str, work: str) -> float:
    print(json.dumps([setup, work]), file=timer.stdin, flush=True)
    return float(timer.stdout.readline())
