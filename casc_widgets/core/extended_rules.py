"""From a scenario's rules to the form that kernels use, for the whole batch or for a part of it."""

import math

import numpy as np

from ..base.compiled import Floats, Ints
from ..base.lists import offsets, selected, transposed
from .plan_rules import GONE, PlanRules
from .rules import IDLE, Conditions, Rewards, Rules


def extended_rules(
    given: PlanRules, capacity: Ints, option_start: Ints, options: Ints, trip_cost: Floats, highest: float
) -> Rules:
    """`highest` is the highest q.

    The weights put musts before changes, and changes before any difference in the net score. They are powers
    of two, so that their sums are exact.
    """
    tasks, skills = np.nonzero(given.needed)
    conditions = Conditions(
        need_start=offsets(tasks, len(capacity)),
        need_skill=np.array(skills, np.int64),
        need_count=given.needed[tasks, skills],
        has_skill=np.array(given.has_skill, order="C"),
        apart_start=np.array(given.apart_start),
        apart=np.array(given.apart),
    )
    rewards = Rewards(
        must_staff=np.array(given.must_staff),
        must_place=np.array(given.must_place),
        kept=np.array(given.kept),
        option_start=option_start,
        options=options,
        trip_cost=trip_cost,
    )
    if rewards.musts or rewards.keeps:
        widest_net_score = len(given.kept) * max(highest, trip_cost.max(initial=0))
        keep_weight = power_of_two_above(2 * widest_net_score)
        must_weight = keep_weight * power_of_two_above(rewards.keeps)
        rewards = rewards._replace(keep_weight=keep_weight, must_weight=must_weight)
    return Rules(np.array(given.min_team), capacity, True, conditions, rewards)


def power_of_two_above(value: float) -> float:
    return math.ldexp(1.0, math.frexp(value)[1])


def rounding_error(rules: Rules) -> float:
    """The most that rounding changes a difference between the values of teams."""
    rewards = rules.rewards
    members = min(rules.capacity.max(initial=0), len(rewards.kept)) + 1
    largest = rewards.must_weight * bool(rewards.musts) + rewards.keep_weight
    return float(2.0**-49 * members * (largest + members * rewards.trip_cost.max(initial=0)))


def rules_among(rules: Rules, workers: Ints, tasks: Ints, option_start: Ints, options: Ints) -> Rules:
    """For some workers and tasks, numbered anew. Both are ascending, and their valid pairs are given."""
    sizes = Rules(rules.min_team[tasks], rules.capacity[tasks])
    if not rules.extended:
        return sizes
    old = rules.conditions
    rewards = rules.rewards
    new_worker = np.full(len(rewards.kept), -1)
    new_worker[workers] = np.arange(len(workers))
    new_task = np.full(len(rules.capacity), GONE)
    new_task[tasks] = np.arange(len(tasks))
    need_start, needs = selected(old.need_start, tasks)
    apart_start, others = selected(old.apart_start, workers)
    conditions = Conditions(
        need_start,
        old.need_skill[needs],
        old.need_count[needs],
        old.has_skill[workers],
        *transposed(apart_start, new_worker[old.apart[others]], len(workers)),
    )
    trip_cost = rewards.trip_cost
    if len(trip_cost):
        _, pairs = selected(rewards.option_start, workers)
        trip_cost = trip_cost[pairs[new_task[rewards.options[pairs]] >= 0]]
    rewards = rewards._replace(
        must_staff=rewards.must_staff[tasks],
        must_place=rewards.must_place[workers],
        kept=np.append(new_task, (GONE, IDLE))[rewards.kept[workers]],
        option_start=option_start,
        options=options,
        trip_cost=trip_cost,
    )
    return sizes._replace(extended=True, conditions=conditions, rewards=rewards)
