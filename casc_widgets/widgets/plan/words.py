"""A plan in a planner's words: people and sites, and nothing of the game."""

import re
from html import escape

from ...base.phrases import at_most, counted
from ...core.game import Position
from ...core.reasons import Reason, Reasons
from ...core.result import Result, attains
from ...core.scenario import Scenario
from ..parts.standing import gap_share
from ..session.optimum import BestKnown
from ..session.solving import has_fewest

MUST_PLACE = "Must be placed"
MUST_STAFF = "Must have a team"

_NAME = re.compile("\ue000(worker|task):(\\d+)\ue001")
_PLAIN = {
    "workers": "people",
    "worker": "person",
    "idle": "free",
    "must_place": f"as “{MUST_PLACE}”",
    "must_staff": f"as “{MUST_STAFF}”",
    "The solver best tries whole teams": "Replanning tries that",
}


def people(count: int) -> str:
    return "1 person" if count == 1 else f"{count:,} people"


def site_word(scenario: Scenario) -> str:
    return "site" if scenario.has_places else "group"


def name_markup(name: str) -> str:
    """A name that is written from right to left must not turn the words round it."""
    return f"<bdi>{escape(name)}</bdi>"


class PlainReasons:
    """The reasons as markup. Names stand aside while the words are changed, so that no name is changed."""

    def __init__(self, scenario: Scenario, position: Position) -> None:
        self.reasons = reasons = Reasons(scenario, position)
        self.names = {"worker": reasons.workers, "task": reasons.tasks}
        reasons.workers, reasons.tasks = (
            [f"\ue000{kind}:{row}\ue001" for row in range(len(names))] for kind, names in self.names.items()
        )
        site = site_word(scenario)
        self._words = {**_PLAIN, "tasks": f"{site}s", "task": site}
        self._pattern = re.compile(rf"(?<!\ue000)\b({'|'.join(self._words)})\b")

    def markup(self, reason: Reason) -> str:
        return f'{self._plain(reason.why)} <span class="casc-advice">{self._plain(reason.advice)}</span>'

    def _plain(self, text: str) -> str:
        text = escape(self._pattern.sub(lambda found: self._words[found[1]], text))
        return _NAME.sub(lambda found: name_markup(self.names[found[1]][int(found[2])]), text)


def quality_in_words(result: Result, known: BestKnown) -> str:
    """How far the plan can be from the best one, as far as that is proved."""
    unmet = result.position.standing.unmet
    if not known.holds_for(result):
        fewer_unmet = known.result.position.standing.unmet < unmet
        return f"There is a plan that {'meets more musts' if fewer_unmet else 'changes fewer people'}."
    if not has_fewest(result):
        doubt = "meet more musts" if unmet else "change fewer people"
        return f"Another plan might {doubt}." if known.searched else "Checking how good this plan is…"
    among = " with so few changes" if result.scenario.keep is not None else ""
    proved = f"No plan has fewer than {counted(unmet, 'unmet must')}. " * bool(unmet)
    if attains(result.net_score, known.bound):
        return f"{proved}This is proved to be the best possible plan{among}."
    if known.is_loose and not known.searched:
        return f"{proved}Checking how good this plan is…"
    gap = at_most(gap_share(result.net_score, known.bound))
    return f"{proved}This plan is proved to be within {gap} of the best possible{among}."
