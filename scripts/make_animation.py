"""Make the README's animation: a run in which mixed teams become teams of friends."""

from pathlib import Path

import casc_widgets as casc
from casc_widgets.datasets.files import write_file
from casc_widgets.exports.figures.animation import run_gif

ANIMATION = Path(__file__).parents[1] / "docs/images/run.gif"


def main() -> None:
    # Everyone can reach most tasks, so friends can find each other. The seed was picked for a short run.
    scenario = casc.generate(40, 10, radius=(0.55, 0.7), speed=(0.3, 0.4), quality="communities", seed=13)
    result = casc.solve(scenario.replace(title="Friends find each other"), "gt", start="random")
    print(write_file(ANIMATION, run_gif(result, move_ms=700)))


if __name__ == "__main__":
    main()
