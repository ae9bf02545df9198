"""The plan from which GT, `best` and `exact` go on."""

import numpy as np

from ...base.errors import InputError
from ...core.assignments import start_trace
from ...core.scenario import Scenario
from ...core.teams import nobody_assigned
from ..paper.best_response import best_responses
from ..paper.starts import Start, starting_point
from ..runs.run import Answer
from ..runs.watch import Watch
from .first_teams import with_more_teams
from .musts import fewest_unmet, is_known_fewest


def start_for(scenario: Scenario, start: Start, seed: int, watch: Watch) -> Answer:
    """The paper's starts, unless the scenario has rules."""
    if isinstance(start, str) and scenario.plan_rules.in_use:
        return _start_with_rules(scenario, start, seed, watch)
    return starting_point(scenario, start, seed, watch)


def _start_with_rules(scenario: Scenario, start: str, seed: int, watch: Watch) -> Answer:
    """Greedy or random teams that leave the fewest musts unmet, and make the fewest changes."""
    if start == "mflow":
        raise InputError(
            f"The start mflow cannot keep {scenario.plan_rules.named}. Use the start tpg or random."
        )
    batch = scenario.batch
    random = np.random.default_rng(seed) if start == "random" else None
    task_of = with_more_teams(batch, nobody_assigned(batch), watch, random)
    if is_known_fewest(batch, task_of):
        return Answer(start_trace(scenario, task_of), watch.outcome)
    # Lone moves often meet the rest, and they are far quicker than the MILP.
    played = best_responses(batch, start_trace(scenario, task_of), watch.silent(), lub=True).trace
    task_of = with_more_teams(batch, played.state_at(len(played)), watch, random)
    task_of = fewest_unmet(batch, scenario.task_places, task_of, watch)
    stopped = watch.outcome
    task_of = with_more_teams(batch, task_of, watch, random)
    return Answer(start_trace(scenario, task_of), stopped)
