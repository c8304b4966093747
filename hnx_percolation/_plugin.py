"""Registration with HyperNetX. It adds names, and never replaces one."""

import importlib
import importlib.util
import sys
from collections.abc import Mapping
from types import ModuleType

import hypernetx as hnx

from . import community
from .generators._hyperbolic import hyperbolic_hypergraph
from .generators._modular import modular_hypergraph


def register() -> None:
    for package in (hnx, hnx.algorithms):
        name = f"{package.__name__}.community"
        if not hasattr(package, "community"):
            if name not in sys.modules and importlib.util.find_spec(name) is None:
                sys.modules[name] = community
            package.community = importlib.import_module(name)
        if isinstance(package.community, ModuleType):
            _add(package.community, {key: getattr(community, key) for key in community.__all__})

    generators = {f.__name__: f for f in (hyperbolic_hypergraph, modular_hypergraph)}
    for package in (hnx, hnx.algorithms, getattr(hnx.algorithms, "generation", hnx)):
        _add(package, generators)


def _add(module: ModuleType, names: Mapping[str, object]) -> None:
    for name, value in names.items():
        if not hasattr(module, name):
            setattr(module, name, value)
