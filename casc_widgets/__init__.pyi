# The public interface. Editors and type checkers read this file. `__init__.py` reads it too, and imports
# each name when it is first used.

from .base.errors import CascWarning as CascWarning
from .base.errors import InputError as InputError
from .core.result import Result as Result
from .core.scenario import Scenario as Scenario
from .core.trace import Trace as Trace
from .datasets.generator import generate as generate
from .datasets.loading import load as load
from .datasets.saving import save as save
from .exports.formats.exporting import export as export
from .solvers.paper.bounds import anarchy_bound as anarchy_bound
from .solvers.registry import register_solver as register_solver
from .solvers.solve import evaluate as evaluate
from .solvers.solve import solve as solve
from .solvers.solve import upper_bound as upper_bound
from .studies.simulation import simulate as simulate
from .studies.sweeps import sweep as sweep
from .widgets.compare.view import CompareView as CompareView
from .widgets.dashboard import Dashboard as Dashboard
from .widgets.data.view import DataView as DataView
from .widgets.day.view import DayView as DayView
from .widgets.experiments.view import ExperimentsView as ExperimentsView
from .widgets.explore.inspector.view import InspectorView as InspectorView
from .widgets.explore.map_view import MapView as MapView
from .widgets.explore.potential_view import PotentialView as PotentialView
from .widgets.explore.stepper_view import StepperView as StepperView
from .widgets.plan.view import PlanView as PlanView
from .widgets.session.state import State as State

__version__: str
