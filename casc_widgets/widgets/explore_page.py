"""The layout of the Explore tab."""

import ipywidgets as w

from .explore.controls import Controls
from .explore.inspector.view import InspectorView
from .explore.map_view import MapView
from .explore.potential_view import PotentialView
from .explore.stepper_view import StepperView
from .parts.ui import column, styled
from .session.state import State


def explore_page(state: State) -> w.Box:
    # Made first, so that it draws first. A step's other changes then follow at once, and share its frame.
    map_view = MapView(state)
    # The order here is that of the Tab key, so that Play comes early. The stylesheet places the parts.
    centre = column([StepperView(state), map_view], "centre")
    reasons = column([PotentialView(state), InspectorView(state)], "reasons")
    return styled(w.Box([centre, reasons, Controls(state)]), "page", "explore")
