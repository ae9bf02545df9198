import numpy as np
import pandas as pd
import pytest

import casc_widgets as casc
from casc_widgets.widgets.day.charts import DayCharts
from casc_widgets.widgets.day.frames import DayFrames
from tests.widgets.test_explore_views import markup


def small_day(**changes):
    arguments = {"workers": 15, "tasks": 25, "day": 4, "remaining_time": 1, "speed": 0.6, "radius": 0.5}
    return casc.generate(**arguments | changes)


def finished(view):
    assert view.wait(60)
    assert view.state.wait(60)
    assert view.state.error == ""
    return view.day


def test_frames_move_a_worker_along_its_way_and_then_set_it_to_work():
    scenario = casc.Scenario(
        pd.DataFrame({"id": ["a", "b"], "x": [0.0, 2.0], "y": 0.0, "speed": 1, "radius": 9}),
        pd.DataFrame({"id": ["t"], "x": 3.0, "y": 0.0, "deadline": 4, "capacity": 2, "duration": 1}),
        min_team=2,
    )
    frames = DayFrames(casc.simulate(scenario, interval=1))
    half_way, working, after = (frames.frame(round(time * frames.per_batch), 0) for time in (1.5, 3.5, 4))
    assert (half_way.places[:, 0].tolist(), half_way.travelling.tolist()) == ([1.5, 3], [True, False])
    assert [frame.at_work[0] for frame in (half_way, working, after)] == [False, True, False]
    assert [frame.task_of.tolist() for frame in (half_way, working, after)] == [[0, 0], [0, 0], [-1, -1]]
    assert np.ptp(frames.frame(frames.last, 0.1).places[:, 1]) == pytest.approx(
        0.2
    )  # side by side, not stacked


def test_the_words_count_the_open_and_expired_tasks_that_the_map_shows():
    view = casc.DayView(small_day(), interval=0.5)
    finished(view)
    seen = set()
    for number in range(0, view._slider.max, 3):
        view._slider.value = number
        canvas = view._canvas
        still_open = int((canvas._shown["task"] & (canvas._plan.position.sizes == 0)).sum())
        words = view._charts._captions["Tasks"].value
        assert f">{still_open} open<" in words and f">{len(canvas._emphasis.expired)} expired<" in words
        seen.add(still_open)
    assert len(seen) > 2


def test_the_view_shows_the_day_that_simulate_gives():
    scenario = small_day()
    day = finished(casc.DayView(scenario, solver="tpg", interval=0.5))
    assert day.score == casc.simulate(scenario, "tpg", interval=0.5).score > 0


def test_the_charts_have_titles_before_there_is_a_day():
    assert "Wait until work starts" in markup(DayCharts(lambda time: None))


def test_a_new_scenario_gets_a_new_day_but_a_batch_opened_in_explore_does_not():
    state = casc.State(small_day())
    view = casc.DayView(state, interval=0.5)
    first = finished(view)
    busiest = first.batches["score"].idxmax()
    view._seek(first.batches["time"][busiest])
    view._open.click()
    state.wait()
    assert finished(view) is first
    assert state.result.score == pytest.approx(first.batches["score"].max())
    state.open(small_day(tasks=9))
    assert len(finished(view).tasks) == 9


def test_a_tick_that_was_on_its_way_does_not_undo_a_rewind():
    view = casc.DayView(small_day(), interval=0.5)
    finished(view)
    start = view._slider.value
    clock = view._player.clock
    view._player.button.click()
    clock.value += 3
    assert view._slider.value == start + 3
    view._rewind.click()
    clock.value += 1
    assert (view._slider.value, clock.playing) == (0, False)


@pytest.mark.parametrize(("workers", "tasks"), [(0, 0), (0, 3), (3, 0), (4, 1)])
def test_a_scenario_with_next_to_nothing_in_it_can_be_spread_and_played(workers, tasks):
    view = casc.DayView(small_day(workers=workers, tasks=tasks, day=0), interval=1)
    view._source.value = "own"
    assert len(finished(view).tasks) == tasks
    view._slider.value = view._slider.max
    assert view.state.error == ""
