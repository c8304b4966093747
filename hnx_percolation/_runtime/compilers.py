"""Numba's compiler, without the work that a kernel does not need.

Numba optimises each function alone, and then twice in its module. It optimises the wrapper that
Python calls, and makes machine code of a function that is only ever inlined. Those steps took about
a third of the time. They have private names, and a Numba that lacks those does all its usual work.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from numba.core.compiler import Compiler


class KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        library = self.state.targetctx.codegen().create_library(function.__qualname__)
        library.enable_object_caching()
        self.spare_work(library)
        self.state.library = library
        return super().compile_extra(function)

    def spare_work(self, library: Any) -> None:
        library._optimize_functions = lambda _module: None
        library.add_ir_module = partial(_with_plain_wrapper, library.add_ir_module)
        if hasattr(library, "_final_module") and hasattr(library.codegen, "_pass_builder"):
            library._optimize_final_module = partial(_optimise_once, library)


class InlinedCompiler(KernelCompiler):
    def spare_work(self, library: Any) -> None:
        super().spare_work(library)
        if hasattr(library, "_final_module") and hasattr(library, "_shared_module"):
            library._optimize_final_module = partial(_keep_for_linking, library)


def _with_plain_wrapper(add_module: Callable[[Any], None], module: Any) -> None:
    """Leave unoptimised the long function that unpacks Python's arguments for a kernel."""
    for function in module.functions:
        if function.name.startswith("_ZN7cpython") and not function.is_declaration:
            function.attributes.add("noinline")
            function.attributes.add("optnone")
    add_module(module)


def _optimise_once(library: Any) -> None:
    """Leave out Numba's first round, which serves the reference counts that no kernel has."""
    manager, builder = library.codegen._module_pass_manager()
    manager.run(library._final_module, builder)


def _keep_for_linking(library: Any) -> None:
    """Give the callers a copy of the code, and mark the original as needing no machine code."""
    library._shared_module = library._final_module.clone()
    for function in library._shared_module.functions:
        if not function.is_declaration and function.linkage.name == "external":
            function.linkage = "linkonce_odr"  # so that several callers may each bring it along
    for function in library._final_module.functions:
        if not function.is_declaration:
            function.linkage = "available_externally"
