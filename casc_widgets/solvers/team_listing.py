"""Listing every team whose surplus is near 0, with nothing left to chance."""

from ..core.batch import Batch
from .run import Watch
from .team_pool import Found, Prices, room_for
from .team_search import new_scratch, search_task


def teams_within(
    batch: Batch, prices: Prices, gap: float, watch: Watch, *, room: int, width: int, effort: int
) -> tuple[Found, float]:
    """The teams within the gap, which shrinks if they are too many, and the least shortfall of any other."""
    scratch, out = new_scratch(batch), room_for(room, width)
    for _ in range(12):
        count, shortfall = 0, gap
        for task, price in enumerate(prices.task):
            if count == room or watch.expired:
                shortfall = 0.0
                break
            missed, count, _ = search_task(
                batch.reach,
                batch.quality,
                prices.worker,
                task,
                price - gap,
                True,
                effort,
                scratch,
                out,
                count,
            )
            shortfall = min(shortfall, price - missed)
        if count < room:
            break
        gap *= 0.6
    return out.select(slice(count)), shortfall
