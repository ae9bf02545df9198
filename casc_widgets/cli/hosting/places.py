"""Who may open a page. Nothing here waits, so two visitors can never be given the same place."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic

KEPT_SECONDS = 10.0  # a closed page's place waits for its visitor, who may be reloading
UNUSED_SECONDS = 120.0  # after so long with no connection, a page gives way to a visitor who needs its place


@dataclass(eq=False)
class Place:
    """It is taken from the request for a page until the page's process has ended."""

    visitor: str
    kernel_id: str = field(default_factory=lambda: str(uuid.uuid4()))
    loading: bool = True  # its cells are still running
    closing: bool = False
    connections: int = 0
    was_connected: bool = False
    last_used: float = 0.0


class Places:
    def __init__(self, limit: int, clock: Callable[[], float] = monotonic) -> None:
        self.limit = limit
        self.taken: dict[str, Place] = {}  # by kernel
        self._kept: list[tuple[str, float]] = []  # for whom, and until when
        self._clock = clock

    def take(self, visitor: str) -> Place | None:
        """None if the server is full."""
        self._kept = [(whom, until) for whom, until in self._kept if until > self._clock()]
        if own := next((kept for kept in self._kept if kept[0] == visitor), None):
            self._kept.remove(own)
        if len(self.taken) + len(self._kept) >= self.limit:
            return None
        place = Place(visitor)
        self.taken[place.kernel_id] = place
        return place

    def release(self, kernel_id: str) -> None:
        if place := self.taken.pop(kernel_id, None):
            self._kept.append((place.visitor, self._clock() + KEPT_SECONDS))

    def loaded(self, place: Place) -> None:
        place.loading = False
        place.last_used = self._clock()

    def count_connection(self, kernel_id: str, change: int) -> None:
        if place := self.taken.get(kernel_id):
            place.connections += change
            place.was_connected = True
            place.last_used = self._clock()

    def of(self, visitor: str) -> list[Place]:
        return [place for place in self.taken.values() if place.visitor == visitor]

    def unused(self, visitor: str) -> Place | None:
        """A page that may end for this visitor: their own that lost its connection, or a forgotten one."""
        candidates = [
            place
            for place in self.taken.values()
            if not (place.loading or place.closing or place.connections)
            if (place.visitor == visitor and place.was_connected)
            or self._clock() - place.last_used > UNUSED_SECONDS
        ]
        return min(candidates, key=lambda place: (place.visitor != visitor, place.last_used), default=None)
