"""The shipped lessons, in the order of the course."""

from . import batches, equilibria, explorations, faster, game, greedy, log_linear, teams

UNITS = {
    unit.name: unit
    for unit in (
        teams.UNIT,
        greedy.UNIT,
        game.UNIT,
        equilibria.UNIT,
        faster.UNIT,
        batches.UNIT,
        log_linear.UNIT,
        explorations.OWN_DATA,
        explorations.EXPERIMENTS,
        explorations.OWN_SOLVER,
    )
}
