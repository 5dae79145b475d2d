"""Multi-factory production scheduling with multi-trip batch delivery."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mfisp.errors import InputError
from mfisp.files.formats import read, read_plan, write, write_plan
from mfisp.generator import generate
from mfisp.instance import Costs, Factory, Instance, Order, Vehicle
from mfisp.plan import FactoryPlan, Plan, Trip, VehiclePlan
from mfisp.result import Result
from mfisp.solver import solve
from mfisp.validation.checker import check
from mfisp.version import VERSION as __version__

if TYPE_CHECKING:
    from mfisp.validation.certification import certify

__all__ = [
    "Costs",
    "Factory",
    "FactoryPlan",
    "InputError",
    "Instance",
    "Order",
    "Plan",
    "Result",
    "Trip",
    "Vehicle",
    "VehiclePlan",
    "__version__",
    "certify",
    "check",
    "generate",
    "read",
    "read_plan",
    "solve",
    "write",
    "write_plan",
]

# These need numba, Pyomo or SciPy, which take a second or more to import.
_IMPORTED_ON_USE = {
    "certify": "mfisp.validation.certification",
}


def __getattr__(name: str) -> Any:
    if name in _IMPORTED_ON_USE:
        return getattr(import_module(_IMPORTED_ON_USE[name]), name)
    raise AttributeError(f"module 'mfisp' has no attribute {name!r}")
