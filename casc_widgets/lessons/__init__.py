"""What the notebooks are built from, besides the public widgets. Users' copies of them import these names."""

from .hand_in import mark
from .lesson import Lesson
from .parts.cases import greedy_trap, late_friend
from .parts.counting import all_assignments
from .parts.displays import chart, downloads, quality_table, summaries, table, walkthrough
from .questions.own import challenge, exercise, predict, race

__all__ = [
    "Lesson",
    "all_assignments",
    "challenge",
    "chart",
    "downloads",
    "exercise",
    "greedy_trap",
    "late_friend",
    "mark",
    "predict",
    "quality_table",
    "race",
    "summaries",
    "table",
    "walkthrough",
]
