"""The paragraph for the methods section of a paper."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from .._runtime.advice import in_python
from .._runtime.checks import describe
from .._version import __version__
from ..core._cover import Cover, CoverLike
from ..core._detectors import DETECTORS
from ..core._edgelist import as_system
from ..core._steps import CHOSEN, GROW, SELECT, SMOOTH, SPLIT, START, Step, notes_of, setting_of
from ..core._system import SetSystem
from .significance import GIANT_SHARE, LEAST_ODDS_RATIO
from .table import N_SAMPLES, SIGNIFICANT, STABLE

_BENJAMINI = (
    "Benjamini and Hochberg (1995), Controlling the false discovery rate, "
    "doi:10.1111/j.2517-6161.1995.tb02031.x"
)
_HENNIG = (
    "Hennig (2007), Cluster-wise assessment of cluster stability, doi:10.1016/j.csda.2006.11.025"
)
_WEIGHTS = {
    "count": "how often it occurs",
    "log-count": "1 plus the logarithm of how often it occurs",
}


def methods_text(cover: CoverLike, trust: pd.DataFrame | None = None) -> str:
    """Write the paragraph for the methods section of a paper, from the steps that made a cover.

    It has each method with its arguments, what was chosen on the data, the weight, the seed, the
    version and the references. It says so where it does not know a step. It cannot know how you
    prepared the hypergraph, so add that yourself.

    .. versionadded:: 0.8.0

    Parameters
    ----------
    cover : Cover, Hypergraph or iterable of iterables
        The communities. A Hypergraph has one hyperedge for each.
    trust : pandas.DataFrame, optional
        What ``trust_table`` gave. It adds the tests, and how many communities passed.

    Returns
    -------
    str
        One paragraph. The version in it is the installed one, so write it when you find the cover.

    Raises
    ------
    TypeError
        If ``trust`` is no such table.

    See Also
    --------
    trust_table : Says which communities may be reported.

    Examples
    --------
    >>> print(hp.methods_text(hp.large_edge_communities([[1, 2, 3]], 3)))
    We used hnx-percolation ... Communities were found by large-edge percolation, which chains ...
    """
    cover = Cover(cover)
    system = as_system(cover)
    steps = cover.steps
    call = next((step for step in steps if step.name in DETECTORS), None)
    sentences = [f"We used hnx-percolation {__version__}."]
    references: list[str] = []
    if call is None:
        sentences.append("How the communities were first found is not known to it.")
    else:
        sentences += _about_the_detector(system, call, references)
    sentences += [_about_a_step(step) for step in steps if step is not call]
    sentences.append(_about_weights(steps))
    n_assigned = system.n_nodes - len(cover.unassigned)
    kind = "community" if len(cover) == 1 else "communities"
    sentences.append(
        f"The result has {len(cover):,} {kind}, with {n_assigned:,} of the {system.n_nodes:,} "
        "nodes."
    )
    if trust is not None:
        sentences += _about_the_tests(trust, any(step.name == SPLIT for step in steps))
        references += [_BENJAMINI, _HENNIG]
    if references:
        sentences.append(f"References: {'; '.join(references)}.")
    return " ".join(filter(None, sentences))


def _about_the_detector(cover: SetSystem, call: Step, references: list[str]) -> list[str]:
    """Describe the call and what it chose, and add their sources to ``references``."""
    setting = setting_of(cover) or call
    if setting.name not in DETECTORS:
        setting = call
    found_by = _method_text(setting)
    references += DETECTORS[setting.name].references
    if call.name != setting.name:
        references += DETECTORS[call.name].references
        return [
            f"Communities were found by {_method_text(call)}.",
            f"The setting that was chosen on the data is {found_by}.",
        ]
    chosen = [
        name for name, value in setting.arguments.items() if call.arguments.get(name) != value
    ]
    chosen += notes_of(cover).get(CHOSEN, [])
    return [
        f"Communities were found by {found_by}.",
        *(f"The value of {name} was chosen on the data." for name in chosen),
    ]


def _method_text(step: Step) -> str:
    detector = DETECTORS[step.name]
    arguments = defaultdict(lambda: "an unknown number", step.arguments)
    return f"{detector.sentence.format_map(arguments)} ({_call_text(detector.find.__name__, step)})"


def _call_text(function: str, step: Step) -> str:
    given = {name: value for name, value in step.arguments.items() if value is not None}
    return f"{function} with {in_python(given, None)}" if given else function


def _about_a_step(step: Step) -> str:
    name, arguments = step
    if name == GROW:
        who = "Every node" if arguments.get("move") else "Each node that was left out"
        return (
            f"{who} then joined the communities to which it has the most links beyond chance "
            f"({_call_text('grow_communities', step)})."
        )
    if name == SPLIT:
        which = "each community" if arguments.get("only") is None else "some of the communities"
        own = "A function whose steps are not known to the package"
        return (
            f"{own if arguments.get('detector') else 'The same detector'} was then run inside "
            f"{which}. A community was replaced by its parts if those passed a check against "
            f"chance ({_call_text('split_communities', step)})."
        )
    if name == SELECT:
        count = len(arguments.get("ids", ()))
        return (
            f"Of the communities, {count:,} were then selected, by a rule that is not known to "
            "the package."
        )
    if name == START:
        return (
            "The search started from given communities, whose origin is not known to the package."
        )
    if name == SMOOTH:
        return (
            "The hyperedges of the neighbouring periods counted too, at lower weights "
            f"({_call_text('track_communities', step)})."
        )
    return f"The step {name!r} is not known to this version."


def _about_weights(steps: Sequence[Step]) -> str:
    used = dict.fromkeys(step.arguments.get("weight") for step in steps)
    meanings = [_WEIGHTS.get(name, f"its property {name!r}") for name in used if name is not None]
    if meanings:
        return f"The weight of a hyperedge was {', and later '.join(meanings)}."
    return "No weights were used in these steps." if steps else ""


def _about_the_tests(trust: Any, is_split: bool) -> list[str]:
    if not (isinstance(trust, pd.DataFrame) and {"report", "odds_ratio"} <= set(trust)):
        raise TypeError(
            f"trust must be the table that trust_table(H, cover) gives, got {describe(trust)}."
        )
    repeats, seed = trust.attrs.get("repeats"), trust.attrs.get("seed")
    n_shuffles = "an unknown number of" if repeats is None else f"{repeats:,}"
    seeded = "whose seed is not known" if seed is None else f"with the seed {seed}"
    about_parts = "The parts of a split were also tested against shuffles inside their parents."
    return [
        f"Each community was tested against {n_shuffles} shuffles of the hypergraph, {seeded}. "
        "These keep the sizes of the hyperedges and the degrees of the nodes, and its q-value "
        "estimates the false discovery rate.",
        about_parts if is_split else "",
        f"Its stability is the mean Jaccard similarity of its best match in {N_SAMPLES} samples "
        "of seven eighths of the distinct hyperedges.",
        f"We report a community if its q-value is at most {SIGNIFICANT}, its stability is above "
        f"{STABLE}, its nodes have at most {GIANT_SHARE:.0%} of the links' weight, and the odds "
        f"that a link stays inside it are at least {LEAST_ODDS_RATIO} times those by chance.",
        f"In all, {int(trust['report'].sum()):,} of {len(trust):,} communities passed.",
    ]
