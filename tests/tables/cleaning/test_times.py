"""Date-times, and the time of the batch."""

from datetime import datetime

import pandas as pd
import pytest

import casc_widgets as casc
from tests.scenario_files import PAIRS, TASKS, WORKERS, faults, frame, loaded, with_column, write_folder


@pytest.fixture
def timed(tmp_path):
    def write(arrival, deadline, **task_columns):
        arrivals = arrival if isinstance(arrival, list) else [arrival] * 3
        workers = WORKERS if arrival is None else with_column(WORKERS, "arrival", arrivals)
        tasks = with_column(TASKS, "deadline", [deadline])
        for name, value in task_columns.items():
            tasks = with_column(tasks, name, [value])
        return write_folder(tmp_path, workers=workers, tasks=tasks)

    return write


@pytest.mark.parametrize(
    ("arrival", "deadline"),
    [
        ("2026-05-13T12:00:00", "2026-05-13 13:30"),
        ("2026-05-13T12:00:00Z", "2026-05-13T19:00:00+05:30"),
        ("2026-05-13 12:00 UTC", "2026-05-13 15:30:00 +0200"),
        ("20260513T120000", "2026/5/13 13:30"),
        ("13/05/2026 12:00", "13/05/26 13:30:00"),
        ("5/13/2026 12:00 PM", "5/13/2026, 1:30 pm"),
        ("13.05.2026 12:00", "13. 5. 2026 13:30"),
        ("13 May 2026 12:00", "Wed, May 13, 2026 1:30 PM"),
        ("13-May-2026 12:00 GMT", "13 May 2026 15:30 GMT+2"),
        ("2026年5月13日 12:00", "２０２６-０５-１３ １３:３０"),
    ],
)
def test_spellings_of_one_hour_and_a_half(timed, arrival, deadline):
    scenario, warned = loaded(timed(arrival, deadline))
    assert (scenario.now, scenario.tasks["deadline"][0]) == (0, 1.5)
    assert scenario.epoch.tz_localize(None) == datetime(2026, 5, 13, 12)
    assert "The batch time is 2026-05-13 12:00" in warned


def test_a_date_that_reads_both_ways_needs_the_flag(timed):
    folder = timed("01/02/2026 08:00", "02/02/2026 08:00")
    message = faults(folder)
    assert message.startswith("workers.csv, row 2, column arrival: '01/02/2026 08:00' could be day-first")
    assert "--day-first or --month-first" in message and "\n" not in message
    assert loaded(folder, day_first=True)[0].tasks["deadline"][0] == 24
    assert loaded(folder, day_first=False)[0].tasks["deadline"][0] == 31 * 24


def test_one_plain_date_settles_the_others_even_in_another_table(timed):
    assert loaded(timed("01/02/2026 08:00", "13/02/2026 08:00"))[0].tasks["deadline"][0] == 12 * 24


def test_dates_with_points_are_day_first_and_say_so(timed):
    scenario, warned = loaded(timed("01.02.2026 08:00", "02.02.2026 08:00"))
    assert scenario.tasks["deadline"][0] == 24 and "read day first" in warned


@pytest.mark.parametrize(
    ("arrival", "deadline", "message"),
    [
        (
            "13/02/2026 08:00",
            "02/14/2026 08:00",
            "row 2, column deadline: '02/14/2026 08:00' is not a date with the day first",
        ),
        ("2026-02-01 08:00", "2026-02-30 08:00", "'2026-02-30 08:00' is not a date-time that can be read"),
        ("2026-02-01 08:00", "13 May 10:00", "'13 May 10:00' is not a date-time that can be read"),
        ("2026-02-01 08:00", "13 May 2026 10:00 CST", "is not a date-time that can be read"),
        ("2026-02-01 08:00Z", "2026-02-01 09:00", "column deadline: '2026-02-01 09:00' has no time zone"),
        ("2026-02-01 08:00", 3, "column deadline: it holds plain numbers or times of day, but arrival"),
        (["2026-02-01", "2026-02-01", 8], "2026-02-02", "row 4, column arrival: '8' is not a date-time"),
    ],
)
def test_times_that_cannot_be_placed(timed, arrival, deadline, message):
    assert message in faults(timed(arrival, deadline))


def test_a_named_zone_counts_the_hour_when_the_clocks_change(timed):
    scenario, _ = loaded(timed("2026-03-29 01:00", "2026-03-29 04:00"), timezone="Europe/Berlin")
    assert scenario.tasks["deadline"][0] == 2
    assert "clocks change" in faults(timed("2026-10-25 02:30", "2026-10-25 04:00"), timezone="Europe/Berlin")


def test_the_batch_waits_for_a_planners_people(timed):
    folder = timed(["2026-05-13 08:00", "2026-05-13 08:30", "2026-05-13 08:15"], "2026-05-13 10:00")
    scenario, warned = loaded(folder)
    assert scenario.now == 0.5 and len(scenario.valid_pairs) == 3
    assert "The batch time is 2026-05-13 08:30" in warned and "--now" in warned
    for now in ("2026-05-13 08:15", "08:15", 0.25, datetime(2026, 5, 13, 8, 15)):
        scenario, warned = loaded(folder, now=now)
        assert scenario.now == 0.25 and "left out of this batch: 1 worker ('NA')" in warned


def test_the_batch_does_not_wait_past_the_deadlines(timed):
    assert loaded(timed(["8:00", "8:30", "2:00 pm"], "10:00"))[0].now == 8.5


def test_plain_numbers_start_at_zero_unless_nobody_is_there(timed):
    scenario, warned = loaded(timed([0, 0, 1], 3))
    assert scenario.now == 0 and "left out of this batch: 1 worker ('1e3')" in warned
    scenario, warned = loaded(timed([8, 8, 9], 17))
    assert scenario.now == 9 and "The batch time is 9" in warned


def test_with_only_deadlines_the_batch_is_at_the_midnight_before(timed):
    scenario, warned = loaded(timed(None, "2026-05-13 10:00"))
    assert scenario.tasks["deadline"][0] == 10 and "The batch time is 2026-05-13 00:00" in warned
    scenario, _ = loaded(timed(None, "2026-05-13 10:00"), now="2026-05-13 09:00")
    assert scenario.tasks["deadline"][0] - scenario.now == 1
    assert "no time of day" in loaded(timed(None, "2026-05-13"))[1]


def test_an_empty_optional_cell_is_said(timed):
    scenario, warned = loaded(timed([0, "", 0], 3, duration="1:45"))
    assert scenario.tasks["duration"][0] == 1.75
    assert "column arrival: 1 empty cell (row 3) read as time 0" in warned


def test_pandas_own_times():
    start = pd.Timestamp("2026-05-13 08:00", tz="Asia/Tokyo")
    tasks = frame(TASKS).assign(
        deadline=(start + pd.Timedelta(hours=2)).tz_convert("UTC"), duration=pd.Timedelta(hours=30)
    )
    with pytest.warns(casc.CascWarning, match=r"2026-05-13 08:00\+09:00") as caught:
        scenario = casc.Scenario.from_frames(frame(WORKERS).assign(arrival=start), tasks, frame(PAIRS))
    assert scenario.tasks.loc[0, ["deadline", "duration"]].tolist() == [2, 30]
    assert caught[0].filename == __file__
    assert scenario.replace(now="2026-05-13T00:00Z").now == 1
