"""The solvers by name, users' own included."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..base.errors import InputError
from ..core.assignments import Assignment, check_skills, read_assignment, start_trace
from ..core.scenario import Scenario
from ..core.scores import without_incomplete_teams
from ..core.settings import LOG_LINEAR
from .log_linear import learn
from .paper.best_response import best_responses
from .paper.greedy import task_priority_greedy
from .paper.starts import flow_teams, random_teams
from .runs.run import FINISHED, Answer, Run


@dataclass(frozen=True)
class Solver:
    label: str
    description: str
    run: Callable[[Scenario, Run], Answer]
    takes_start: bool = False
    function: Callable[..., Assignment] | None = None  # a user's own, as registered

    @property
    def keeps_rules(self) -> bool:
        """Whether it can be given a scenario with rules. A user's own is checked afterwards."""
        return self.takes_start or self.function is not None


def _rand(scenario: Scenario, run: Run) -> Answer:
    return random_teams(scenario, run.seed, run.watch)


def _mflow(scenario: Scenario, run: Run) -> Answer:
    return flow_teams(scenario, run.seed, run.watch)


def _tpg(scenario: Scenario, run: Run) -> Answer:
    return task_priority_greedy(scenario, run.watch.with_grace(0.5))


def _gt(scenario: Scenario, run: Run, lub: bool = False, tsi: bool = False) -> Answer:
    start = run.start(run.watch.part(0, 0.5))
    if start.stopped != FINISHED:
        return start
    epsilon = run.epsilon if tsi else 0.0
    watch = run.watch.part(0.5, 1)
    return best_responses(
        scenario.batch, start.trace, watch, lub=lub, epsilon=epsilon, shuffle=run.turn_order()
    )


def _log_linear(scenario: Scenario, run: Run) -> Answer:
    start = run.start(run.watch.part(0, 0.1))
    if start.stopped != FINISHED:
        return start
    return learn(scenario.batch, start.trace, run, run.watch.part(0.1, 1))


# These two import on use: their graph and MILP libraries would slow the start of every other solver.
def _best(scenario: Scenario, run: Run) -> Answer:
    from .best import solve_well

    return solve_well(scenario, run)


def _exact(scenario: Scenario, run: Run) -> Answer:
    from .proofs.exact import solve_exactly

    return solve_exactly(scenario, run)


def _users_own(function: Callable[..., Assignment], scenario: Scenario, run: Run) -> Answer:
    extras = {"seed": run.seed} if "seed" in inspect.signature(function).parameters else {}
    task_of = read_assignment(scenario, function(scenario, **extras))
    check_skills(scenario, task_of)
    return Answer(start_trace(scenario, without_incomplete_teams(scenario.batch, task_of)))


SOLVERS = {
    "rand": Solver("RAND", "Random teams", _rand),
    "mflow": Solver("MFLOW", "As many workers as possible, by maximum flow", _mflow),
    "tpg": Solver("TPG", "Greedy: the best team first, then the best additions", _tpg),
    "gt": Solver("GT", "Workers take their best responses until none wants to move", _gt, True),
    "gt-lub": Solver("GT+LUB", "GT, looking only at what has changed", partial(_gt, lub=True), True),
    "gt-tsi": Solver("GT+TSI", "GT, stopping when a round gains little", partial(_gt, tsi=True), True),
    "gt-all": Solver("GT+ALL", "GT with both LUB and TSI", partial(_gt, lub=True, tsi=True), True),
    LOG_LINEAR: Solver(
        "Log-linear", "Workers sometimes move for the worse, less often as the game cools", _log_linear, True
    ),
    "best": Solver("Best", "A search over whole teams that ends in an equilibrium", _best, True),
    "exact": Solver("Exact", "The optimum with its proof, if time allows", _exact, True),
}


def register_solver(name: str, function: Callable[..., Assignment]) -> None:
    """Add a solver of your own, which `solve`, Compare and sweeps can then use.

    Args:
        name: Its name. Registering a name again replaces the earlier function.
        function: It takes the scenario and returns a plan, in any form that `evaluate` takes. If it has an
            argument `seed`, it is given the seed. A time limit cannot stop it.

    Raises:
        InputError: The name is empty or belongs to a built-in solver, or `function` is not a function.

    Example:
        >>> import casc_widgets as casc
        >>> casc.register_solver("nobody works", lambda scenario: {})
        >>> casc.solve(casc.load("wedding"), "nobody works").score
        0.0
    """
    if not isinstance(name, str) or not name.strip() or not callable(function):
        raise InputError("register_solver takes a name and a function, such as ('mine', my_function).")
    if name in SOLVERS and SOLVERS[name].function is None:
        raise InputError(f"{name!r} is a built-in solver. Choose another name.")
    description = (inspect.getdoc(function) or "Your own solver").splitlines()[0]
    SOLVERS[name] = Solver(name, description, partial(_users_own, function), function=function)
