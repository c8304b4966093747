"""The properties that the page shows: as text for each community, and as a colour for each node."""

from itertools import islice, pairwise
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from ..._runtime.warning import collected_warnings
from ..._sparse.rows import Floats, Ints, Rows
from ...analysis._description import Description
from ...analysis._properties import Property, summaries
from ...analysis._values import SEVERAL, values_of_items
from ...core._community_properties import NAME, step_properties
from ...core._cover import Cover
from ...core._display import short_label
from ...core._edgelist import as_system
from ...core._properties import to_records
from ...core._system import SetSystem
from .._names import joined

GRADIENT = [to_hex(colour) for colour in mpl.colormaps["viridis"](np.linspace(0, 0.95, 32))]
_N_VALUES = 5
_YEARS = (1000, 2200)  # whole numbers in this range are taken for years, whose median is whole
_ENDS = (2, 98)  # the percentiles at which the colours end, so that outliers do not take them all


def property_data(found: Property, description: Description, shown: Rows) -> dict[str, Any]:
    """``shown`` has, for each hyperedge of the page, the equal ones of H that it stands for."""
    found = found.as_local()
    cells, shares = summaries(found, description, _N_VALUES)
    if _are_years(found):
        cells = cells // 1
    texts = map(_text, cells) if shares is None else map(_with_shares, cells, shares)
    data = {
        "name": str(found.name),
        "isMedian": found.has_median,
        "ofCommunities": list(texts),
    }
    if found.of == "hyperedges":
        data["ofEdges"] = _edge_texts(found, shown)
    if not found.has_median:
        return data | {
            "ofNodes": _texts(found, np.arange(len(found.values))) if found.of == "nodes" else None
        }
    values = _node_values(found, description.system)
    is_date = found.values.dtype.kind == "M"
    if not (is_known := np.isfinite(values)).any():
        return data
    low, high = np.percentile(values[is_known], _ENDS).tolist()
    is_time = is_date or "year" in str(found.name).lower()
    below, above = (" or earlier", " or later") if is_time else (" or less", " or more")
    overlay = {
        "values": [
            float(f"{x:.11g}" if is_date else f"{x:.7g}") if known else None
            for x, known in zip(values, is_known, strict=True)
        ],
        "range": [low, high],
        # What follows the text at each end of the key, where some values lie past it.
        "beyond": [
            below if np.nanmin(values) < low else "",
            above if np.nanmax(values) > high else "",
        ],
        "isDate": is_date,
        "unit": " s" if found.values.dtype.kind == "m" else "",
        "isMean": found.of != "nodes",
    }
    return data | {"overlay": overlay}


def assigned_facts(cover: Cover) -> list[list[tuple[str, str]]]:
    """List what the user has said of each community, with a verdict and its reason first."""
    system = as_system(cover)
    shown_elsewhere = {NAME, "size", *step_properties(system)}
    found = []
    for record in to_records(system.edge_table, len(cover)):
        facts = []
        if isinstance(record.get("report"), bool):
            verdict = "may be reported" if record.pop("report") else "not to be reported"
            facts += [("verdict", verdict), ("reason", _text(record.pop("reason", "")))]
        for name, value in record.items():
            if name not in shown_elsewhere:
                facts.append(
                    (str(name), f"{value:.4g}" if isinstance(value, float) else _text(value))
                )
        found.append(facts)
    return found


def _are_years(found: Property) -> bool:
    if found.values.dtype.kind != "f":
        return False
    values = found.values.dropna()
    is_in_range = "year" in str(found.name).lower() or values.between(*_YEARS).all()
    return bool(is_in_range and (values % 1 == 0).all())


def _texts(found: Property, which: Ints) -> list[str]:
    """Those of some items. A cell that joins several values lists them, as the summaries do."""
    if found.has_median:
        return list(map(_text, found.values.iloc[which]))
    with collected_warnings():  # the summaries have given them
        held, labels = values_of_items(found.name, found.values)
    return [_text([labels[code] for code in held.row(item)]) for item in which.tolist()]


def _edge_texts(found: Property, shown: Rows) -> list[str]:
    texts = _texts(found, shown.indices)
    distinct = (dict.fromkeys(filter(None, texts[a:b])) for a, b in pairwise(shown.indptr.tolist()))
    return [" / ".join(islice(each, _N_VALUES)) for each in distinct]


def _node_values(found: Property, system: SetSystem) -> Floats:
    """A node's own value, or the mean over its hyperedges."""
    values = found.numbers()
    if found.of == "nodes":
        return values
    values = values[system.rows.row_of_entry] if found.of == "hyperedges" else values
    nodes = system.rows.indices[np.isfinite(values)]
    values = values[np.isfinite(values)]
    counts = np.bincount(nodes, minlength=system.n_nodes)
    return np.asarray(np.bincount(nodes, values, system.n_nodes) / np.where(counts, counts, np.nan))


def _with_shares(values: list[Any], shares: list[float]) -> str:
    percents = (f"{share:.0%}" if share >= 0.01 else "under 1%" for share in shares)
    return joined([f"{short_label(x)} ({y})" for x, y in zip(values, percents, strict=True)])


def _text(cell: Any) -> str:
    if isinstance(cell, SEVERAL):
        return joined([short_label(value) for value in cell])
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, pd.Timestamp):
        return cell.date().isoformat()
    return f"{cell:.7g}" if isinstance(cell, float) else short_label(cell)
