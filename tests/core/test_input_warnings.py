"""Legal input that is probably a mistake."""

import pytest

import casc_widgets as casc
from tests.scenario_files import TASKS, WORKERS, loaded, with_column, write_folder


def planar(rows):
    return [[{"lat": "x", "lon": "y"}.get(header, header) for header in rows[0]], *rows[1:]]


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        (
            {"tasks": [TASKS[0], ["t1", 2.35, 48.855, 1.5, 4]]},
            "Are lat and lon swapped in one of the tables?",
        ),
        ({"workers": with_column(WORKERS, "radius", [0.01] * 3)}, "Is the radius in km, not degrees?"),
        ({"workers": with_column(WORKERS, "radius", [5000] * 3)}, "are these metres?"),
        ({"workers": with_column(WORKERS, "speed", [0.01] * 3)}, "cannot be reached in time"),
        (
            {"workers": planar(WORKERS), "tasks": planar([TASKS[0], ["t", 48855, 2350, 1, 4]])},
            "in metres and the other in km",
        ),
        ({"tasks": with_column(TASKS, "capacity", [2])}, "below the smallest team, B = 3, for 1 task ('t1')"),
        ({"tasks": with_column(TASKS, "deadline", [-1])}, "deadline is already past at the batch time, 0"),
        ({"tasks": with_column(TASKS, "created", [2])}, "deadline comes before the creation"),
        ({"tasks": with_column(TASKS, "deadline", [46150.4])}, "was read as 2026-05-08 09:36"),
        ({"tasks": [*TASKS, ["t2", 0, 0, 1, 4]]}, "The place is 0, 0 for 1 task ('t2')"),
        ({"tasks": [*TASKS, ["Total", *TASKS[1][1:4], 5]]}, "only sums up the others"),
        ({"tasks": TASKS[:1]}, "There are no tasks."),
        ({"workers": WORKERS[:1], "cooperation": None}, "There are no workers."),
        ({"cooperation": None}, "every pair of workers has the quality 0.5"),
    ],
)
def test_it_loads_with_a_warning_and_solves(tmp_path, tables, warning):
    scenario, warned = loaded(write_folder(tmp_path, **tables))
    assert warning in warned
    assert ("no valid pair" in warned) == (scenario.valid_pairs.empty and "There are no" not in warned)
    assert casc.solve(scenario, "gt").is_nash


def test_one_valid_pair_among_many_workers_is_found(tmp_path):
    workers = [WORKERS[0], *([n, "", 10, 10, 5, 5] for n in range(199)), WORKERS[1][:]]
    assert "no valid pair" not in loaded(write_folder(tmp_path, workers=workers, cooperation=None))[1]


def test_a_scenario_across_the_180th_meridian(tmp_path):
    workers = with_column(with_column(WORKERS, "lon", [179.99, -179.99, 180]), "lat", [-16.8] * 3)
    scenario, warned = loaded(
        write_folder(tmp_path, workers=workers, tasks=[TASKS[0], ["t", -16.8, -179.995, 1, 3]])
    )
    assert warned == "" and casc.solve(scenario, "gt").score == pytest.approx(1.65)
