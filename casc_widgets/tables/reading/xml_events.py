"""XML as a stream of elements, with no entities and within the limits."""

from collections.abc import Iterator
from typing import IO, Any

from ...base.limits import MAX_NESTING, MAX_SHEET_CELLS
from .containers import Unreadable

_MOST_ELEMENTS = 3 * MAX_SHEET_CELLS


def xml_events(source: str, stream: IO[bytes]) -> Iterator[tuple[bool, Any, list[Any]]]:
    """Whether an element starts or ends, the element, and those around it. Names lose their namespace."""
    from defusedxml.ElementTree import iterparse

    around: list[Any] = []
    for count, (event, element) in enumerate(iterparse(stream, ("start", "end"))):
        if event == "end":
            around.pop()
            yield False, element, around
            continue
        if len(around) >= MAX_NESTING:
            raise Unreadable(source, f"it is nested more than {MAX_NESTING} levels deep, the limit.")
        if count > 2 * _MOST_ELEMENTS:
            raise Unreadable(
                source, f"it has more than {_MOST_ELEMENTS:,} elements, the limit. Save it as CSV."
            )
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
        yield True, element, around
        around.append(element)
