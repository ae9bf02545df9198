"""What the notebooks are built from, besides the public widgets. Users' copies of them import these names."""

from .cases import greedy_trap, late_friend
from .counting import all_assignments
from .displays import chart, downloads, quality_table, summaries, table, walkthrough
from .questions import exercise, predict, race
from .team_builder import challenge

__all__ = [
    "all_assignments",
    "challenge",
    "chart",
    "downloads",
    "exercise",
    "greedy_trap",
    "late_friend",
    "predict",
    "quality_table",
    "race",
    "summaries",
    "table",
    "walkthrough",
]
