"""Acceptance sampling and life-data analysis for quality engineers.

The names in `__all__` are the public interface. They load on first use, so that the window
and the commands start without the numerical libraries.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from qcapp.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from qcapp.estimation.fitting import fit
    from qcapp.estimation.life_data import LifeData
    from qcapp.estimation.ranking import rank_models
    from qcapp.importing.reading import read_life_data
    from qcapp.lifetime.distribution import distribution
    from qcapp.reliability.stress_strength import stress_strength
    from qcapp.reporting.report import write_report
    from qcapp.sampling.planning import design_group_plan

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "LifeData",
    "NoPlanError",
    "design_group_plan",
    "distribution",
    "fit",
    "rank_models",
    "read_life_data",
    "stress_strength",
    "write_report",
]

_MODULES = {
    "LifeData": "estimation.life_data",
    "design_group_plan": "sampling.planning",
    "distribution": "lifetime.distribution",
    "fit": "estimation.fitting",
    "rank_models": "estimation.ranking",
    "read_life_data": "importing.reading",
    "stress_strength": "reliability.stress_strength",
    "write_report": "reporting.report",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'qcapp' has no attribute {name!r}")
    return getattr(import_module(f"qcapp.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
