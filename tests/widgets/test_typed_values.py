"""The values of the Experiments tab, as people type them."""

import pytest

from casc_widgets import InputError
from casc_widgets.widgets.experiments.typed_values import typed_values

RANGES = (
    "0.1..0.2|0.1-0.2|0.1 - 0.2|0.1–0.2|0.1 — 0.2|0.1−0.2|0.1 to 0.2|From 0.1 To 0.2|.1-.2|0.1...0.2|0.1…0.2|"
    "0.1:0.2|[0.1, 0.2]|(0.1; 0.2)|between 0.1 and 0.2|10-20%|10% to 20 %|1e-1-2e-1|0,1-0,2|0.2-0.1|0.1--0.2"
)


@pytest.mark.parametrize("text", RANGES.split("|"))
def test_a_range_is_taken_however_it_is_written(text):
    assert typed_values("radius", text) == [(0.1, 0.2)]


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("radius", "0.05, 0.1 to 0.2;0.2-0.3\n[0.3,0.4]", [0.05, (0.1, 0.2), (0.2, 0.3), (0.3, 0.4)]),
        ("capacity", "3 4-6", [3, (4, 6)]),
        ("epsilon", "0,1e-3, 5%", [0, 0.001, 0.05]),
        ("remaining_time", "0,1,2", [0, 1, 2]),
        ("start", "TPG, random", ["tpg", "random"]),
    ],
)
def test_lists_are_taken_however_they_are_separated(name, text, values):
    assert typed_values(name, text) == values


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("workers", "100-500", "single values, not a range such as 100-500"),
        ("workers", "50%", "no percentages"),
        ("radius", "0.1-", "0.1-"),
        ("radius", "0.1-0.2-0.3", "0.2-0.3"),
        ("radius", " ", "no values"),
    ],
)
def test_what_cannot_be_read_is_named(name, text, cause):
    with pytest.raises(InputError, match=cause):
        typed_values(name, text)
