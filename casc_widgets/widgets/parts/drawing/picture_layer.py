"""The workers, lines and rings of a map, which the browser paints on one canvas.

As bqplot marks they would be some fifty paths, and a step would send and repaint a dozen of them.
"""

from pathlib import Path
from typing import Any

import numpy as np
import traitlets
from anywidget import AnyWidget

from ....core.teams import IDLE
from ....exports import picture
from .scene import Scene

_LOOK = {
    "styles": [
        style._asdict() | {"corners": picture.SHAPES[style.shape].tolist()} for style in picture.STYLES
    ],
    "hole": picture.RING_HOLE,
    "gap": picture.SEAT_GAP,
    "mostSeatsApart": picture.MOST_SEATS_APART,
}


class PictureLayer(AnyWidget):
    _esm = Path(__file__).with_suffix(".js")
    look = traitlets.Dict(_LOOK).tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)  # all in one, so that a step is one message

    def paint(self, scene: Scene, notes: str) -> None:
        """`notes` is SVG markup to lay over the picture."""
        plan = scene.plan
        task_of = plan.task_of
        # The members of every ring are sent, in view or not, because they colour its seats.
        tasks = np.flatnonzero(scene.drawn["task"])
        place_of_task = np.full(len(plan.seats) + 1, IDLE)
        place_of_task[tasks] = np.arange(len(tasks))
        workers = np.flatnonzero(scene.drawn["worker"] | (place_of_task[task_of] != IDLE))
        rows = np.arange(len(task_of))
        worker_columns = (
            *scene.pixels["worker"].T,
            plan.styles,
            place_of_task[task_of],
            scene.drawn["worker"],
            task_of != IDLE,
            np.isin(rows, scene.emphasis.wanting),
            np.isin(rows, scene.emphasis.differing),
        )
        task_columns = (
            *scene.pixels["task"].T,
            scene.radii,
            plan.seats,
            plan.position.staffed,
            plan.unreachable,
        )
        frame: dict[str, Any] = {
            "workers": np.column_stack(worker_columns)[workers].astype("<f4").tobytes(),
            "tasks": np.column_stack(task_columns)[tasks].astype("<f4").tobytes(),
            "notes": notes,
        }
        self.frame = frame | scene.detail._asdict()
