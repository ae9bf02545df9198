"""The layout of the Explore tab."""

import ipywidgets as w

from ..parts.ui import column, styled
from ..session.state import State
from .controls import Controls
from .inspector.view import InspectorView
from .map_view import MapView
from .potential_view import PotentialView
from .stepper_view import StepperView


def explore_page(state: State) -> w.Box:
    # The order here is that of the Tab key, so that Play comes early. The stylesheet places the parts.
    centre = column([StepperView(state), MapView(state)], "centre")
    reasons = column([PotentialView(state), InspectorView(state)], "reasons")
    return styled(w.Box([centre, reasons, Controls(state)]), "page", "explore")
