"""Kernels are compiled twice over: with the rules of a real day, and without.

An instance without rules thus pays for them neither in speed nor in compile time. The two differ in the type
of their workspace, which has the field `with_rules` or lacks it.
"""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from mfisp.engine.inner_compiler import QUICK_OPTIONS
from mfisp.engine.jit import Function

MARK = "with_rules"
_OPTIONS = {"_nrt": False, "error_model": "numpy"} | QUICK_OPTIONS


def has_rules(space: Any) -> bool:
    """A constant in a kernel, so that the compiler drops the branch that is not taken."""
    return MARK in space.dtype.names


@overload(has_rules, jit_options=_OPTIONS | {"forceinline": True})
def _has_rules(space):  # type: ignore[no-untyped-def]  # numba compares the annotations of the two
    answer = MARK in space.fields
    return lambda space: answer


def rules_kernel(otherwise: Any = None) -> Callable[[Function], Function]:
    """A kernel whose first argument is the workspace. Without rules it is left out, and gives `otherwise`."""

    def register(function: Function) -> Function:
        @overload(function, jit_options=_OPTIONS, strict=False)
        def choose(*arguments: Any) -> Any:
            return function if MARK in arguments[0].fields else lambda *arguments: otherwise

        return function

    return register
