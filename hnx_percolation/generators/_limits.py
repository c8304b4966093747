"""The largest request that a generator takes."""

from .._runtime.errors import LimitError
from .._runtime.limits import require_memory

MAX_SIZE = 200_000_000
_BYTES_PER_NODE = 120
_BYTES_PER_INCIDENCE = 40


def require_feasible(n_nodes: int, n_incidences: float, advice: str) -> None:
    if n_nodes > MAX_SIZE:
        raise LimitError(f"n must be at most {MAX_SIZE:,}, got {n_nodes:,}.")
    if n_incidences > MAX_SIZE:
        raise LimitError(
            f"These arguments ask for too many hyperedges: {min(n_incidences, 1e300):.3g} "
            f"incidences, where the limit is {MAX_SIZE:,}. {advice}"
        )
    n_bytes = n_nodes * _BYTES_PER_NODE + n_incidences * _BYTES_PER_INCIDENCE
    require_memory(n_bytes, "This hypergraph", advice)
