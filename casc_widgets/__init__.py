"""Cooperation-aware task assignment: scenarios, solvers, studies and widgets.

The names in `__all__` are the public interface. Submodules are internal.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that a script loads no widget library and `casc --help` no NumPy.
_HOMES = {
    "CascWarning": "base.errors",
    "InputError": "base.errors",
    "Result": "core.result",
    "Scenario": "core.scenario",
    "Trace": "core.trace",
    "anarchy_bound": "solvers.paper.bounds",
    "evaluate": "solvers.solve",
    "generate": "datasets.generator",
    "load": "datasets.loading",
    "register_solver": "solvers.registry",
    "solve": "solvers.solve",
    "upper_bound": "solvers.solve",
    "save": "datasets.saving",
    "export": "exports.exporting",
    "simulate": "studies.simulation",
    "sweep": "studies.sweeps",
    "Dashboard": "widgets.dashboard",
    "State": "widgets.session.state",
    "MapView": "widgets.explore.map_view",
    "PotentialView": "widgets.explore.potential_view",
    "StepperView": "widgets.explore.stepper_view",
    "InspectorView": "widgets.explore.inspector.view",
    "CompareView": "widgets.compare.view",
    "DayView": "widgets.day.view",
    "ExperimentsView": "widgets.experiments.view",
    "DataView": "widgets.data.view",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
