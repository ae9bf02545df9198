"""The shipped lessons, in the order of the course."""

from . import batches, equilibria, experiments, faster, game, greedy, log_linear, own_data, own_solver, teams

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
        own_data.UNIT,
        experiments.UNIT,
        own_solver.UNIT,
    )
}
