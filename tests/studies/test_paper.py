import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.studies.paper.claims import claims
from casc_widgets.studies.paper.design import FIGURES, paper_design

TABLE_II = {
    "capacity": 4,
    "speed": (0.01, 0.08),
    "radius": (0.1, 0.15),
    "remaining_time": 3,
    "epsilon": 0.05,
    "workers": 1000,
    "tasks": 500,
    "min_team": 3,
}


def test_each_figure_varies_one_parameter_around_table_ii():
    points, figures, _ = paper_design(FIGURES, {}, None)
    assert pd.Series(figures).value_counts().to_dict() == {2: 4, 3: 4, 4: 5, 5: 5, 6: 5, 7: 5, 8: 5}
    for point, figure in zip(points, figures, strict=True):
        assert point | {FIGURES[figure]: TABLE_II[FIGURES[figure]]} == TABLE_II
    assert points.count(TABLE_II) == 7


def test_one_value_changes_a_default_and_several_change_a_figure():
    points = paper_design([2], {"capacity": [3, 8], "start": ["random"]}, None).points
    assert points == [TABLE_II | {"capacity": capacity, "start": "random"} for capacity in (3, 8)]


def test_sizes_beyond_the_data_become_all_of_it():
    with pytest.warns(
        casc.CascWarning, match="1,200 workers, so all of them are used in place of 2,000 and 5,000"
    ):
        points = paper_design([7], {}, casc.generate(1200, 500)).points
    assert [point["workers"] for point in points] == [500, 800, 1000, 1200]


def test_claims_from_rows_worked_by_hand():
    measured = [
        (2, 3, "tpg", 100, 0.001),
        (2, 3, "gt", 110, 0.004),
        (2, 4, "tpg", 150, 0.003),
        (2, 4, "gt", 153, 0.002),
        (3, 4, "tpg", 150, 0.003),  # the default point again, which must count once
        (3, 4, "gt", 153, 0.002),
    ]
    rows = pd.DataFrame(measured, columns=["figure", "capacity", "solver", "score", "cpu_seconds"])
    held = {name: str(value) for name, value in TABLE_II.items() if name != "capacity"}
    found = dict(claims(rows.assign(**held, seed=0, upper=200, evaluations=0)).to_numpy())
    assert found["Figure 2, GT at capacity 3, 4: score"] == "110.0, 153.0"
    assert found["Score of GT as a share of TPG"] == "102.0% to 110.0%, median 106.0%"
    assert found["Score of GT as a share of UPPER"] == "55.0% to 76.5%, median 65.8%"
    assert sorted(found["Slowest of the paper's methods"].removesuffix(" of 2 points").split(", ")) == [
        "GT at 1",
        "TPG at 1",
    ]
    assert not any("MFLOW" in measure for measure in found)
