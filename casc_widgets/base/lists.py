"""Many lists in two arrays: list `n` is `items[start[n] : start[n + 1]]`."""

import numpy as np

from .compiled import Flags, Floats, Ints, inlined, kernel, prefetch
from .interrupts import Meter, current_meter, spend

_AHEAD = 16  # how many steps before its use an entry is fetched from memory


def starts_of(lengths: Ints) -> Ints:
    """Where each list starts, and where the last one ends."""
    start = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=start[1:])
    return start


def offsets(owners: Ints, count: int) -> Ints:
    """The starts of `count` lists, from the list that each item belongs to."""
    return starts_of(np.bincount(owners, minlength=count))


def selected(start: Ints, lists: Ints) -> tuple[Ints, Ints]:
    """The starts of some of the lists on their own, and the places of their items."""
    lengths = start[lists + 1] - start[lists]
    new_start = starts_of(lengths)
    return new_start, np.arange(new_start[-1]) + np.repeat(start[lists] - new_start[:-1], lengths)


def inverse(order: Ints) -> Ints:
    """The place of each number in a permutation."""
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order))
    return places


def renumbered(start: Ints, items: Ints, lists: Ints, new_number: Ints) -> tuple[Ints, Ints]:
    """The given lists, with a new number for each item. The items keep their order."""
    new_start = starts_of(np.diff(start)[lists])
    new_items = np.empty(new_start[-1], np.int64)
    _copy_lists(start[lists], items, new_number, new_start, new_items, current_meter())
    return new_start, new_items


@kernel
def _copy_lists(source: Ints, items: Ints, new_number: Ints, start: Ints, copy: Ints, meter: Meter) -> None:
    for owner in range(len(source)):
        length = start[owner + 1] - start[owner]
        spend(meter, 20 + 2 * length)
        for at in range(0, length, 8):
            prefetch(items, source[min(owner + 4, len(source) - 1)] + at)
        for at in range(length):
            copy[start[owner] + at] = new_number[items[source[owner] + at]]


def transposed(start: Ints, items: Ints, count: int) -> tuple[Ints, Ints]:
    """For each of `count` items, the lists that hold it, ascending. Negative items are left out."""
    lengths = np.zeros(count, np.int64)
    _count_items(start, items, lengths, current_meter())
    new_start = starts_of(lengths)
    owners = np.empty(new_start[-1], np.int64)
    _place_owners(start, items, new_start.copy(), owners, current_meter())
    return new_start, owners


@kernel
def _count_items(start: Ints, items: Ints, lengths: Ints, meter: Meter) -> None:
    for owner in range(len(start) - 1):
        spend(meter, start[owner + 1] - start[owner])
        for item in items[start[owner] : start[owner + 1]]:
            if item >= 0:
                lengths[item] += 1


@kernel
def _place_owners(start: Ints, items: Ints, next_place: Ints, owners: Ints, meter: Meter) -> None:
    for owner in range(len(start) - 1):
        spend(meter, 4 * (start[owner + 1] - start[owner]))
        for at in range(start[owner], start[owner + 1]):
            if at + 2 * _AHEAD < len(items):
                prefetch(next_place, items[at + 2 * _AHEAD])
                prefetch(owners, next_place[max(items[at + _AHEAD], 0)])
            item = items[at]
            if item >= 0:
                owners[next_place[item]] = owner
                next_place[item] += 1


def sums_over(start: Ints, items: Ints, values: Ints | Flags) -> Ints:
    """For each list, the sum of `values[item]` over its items. It wraps round at 64 bits."""
    sums = np.zeros(len(start) - 1, np.int64)
    _add_values(start, items, values.astype(np.int64), sums, current_meter())
    return sums


@kernel
def _add_values(start: Ints, items: Ints, values: Ints, sums: Ints, meter: Meter) -> None:
    for owner in range(len(sums)):
        spend(meter, start[owner + 1] - start[owner])
        total = 0
        for item in items[start[owner] : start[owner + 1]]:
            total += values[item]
        sums[owner] = total


@inlined
def place_in(start: Ints, items: Ints, owner: int, item: int) -> int:
    """Where an item stands in an ascending list, or -1."""
    low = start[owner]
    count = start[owner + 1] - low
    if count == 0:
        return -1
    while count > 1:
        half = count >> 1
        low += half * (items[low + half] <= item)
        count -= half
    return low if items[low] == item else -1


@inlined
def keep_highest(highest: Floats, value: float) -> None:
    """Put a value in its place in a descending array, if it has one."""
    at = len(highest) - 1
    if value > highest[at]:
        while at and highest[at - 1] < value:
            highest[at] = highest[at - 1]
            at -= 1
        highest[at] = value


@inlined
def fill(array: Floats, value: float) -> None:
    """`array[:] = value`, which Numba is slow to compile."""
    for at in range(len(array)):
        array[at] = value
