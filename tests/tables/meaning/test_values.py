"""Units, places and times as people write them. Each expected value was worked out by hand."""

import math
import random

import pytest

from casc_widgets.datasets.loading import read
from casc_widgets.tables.meaning.angles import angle_of, place_of
from casc_widgets.tables.meaning.clocks import as_written_time
from casc_widgets.tables.meaning.quantities import number_and_unit
from casc_widgets.tables.table import FormattedNumber
from casc_widgets.tables.units import TIME_FORMATS
from tests.typed_tables import LATS, LONS, MILE, said, tables

NO_PLACE = {"lat": None, "lon": None}
PLACES = {"lat": LATS, "lon": LONS}
DAY = "2027-05-15"

# The changed columns of the workers and of the tasks, the values that they must give, and what is said.
READ = {
    "units in cells": ({"radius": ["2 mi", "500m", "1,5 km"]}, {}, {"radius": [2 * MILE, 0.5, 1.5]}, "'mi'"),
    "a cell beats its header": (
        {"radius": None, "radius (m)": ["2 km", 300, "1 mile"]},
        {},
        {"radius": [2, 0.3, MILE]},
        "",
    ),
    "a format": ({"speed": [FormattedNumber("3 mph", 3)] * 3}, {}, {"speed": [3 * MILE] * 3}, "'mph'"),
    "bare kilometres": ({"radius": ["2 km", 3, "4km"]}, {}, {"radius": [2, 3, 4]}, ""),
    "hours and minutes": ({}, {"duration": ["1h 30m", "45 mins"]}, {"duration": [1.5, 0.75]}, ""),
    "a unit for each row": ({"Unit": ["km", "Miles", "m"]}, {}, {"radius": [3, 3 * MILE, 0.003]}, "Unit"),
    "unit of a duration": (
        {},
        {"duration": [30, 2], "Duration units": ["min", "h"]},
        {"duration": [0.5, 2]},
        "",
    ),
    "own words": (
        {"radius": None, "Max travel distance in miles": 2},
        {},
        {"radius": [2 * MILE] * 3},
        "as radius",
    ),
    "another speed": (
        {"speed": None, "Typing speed": 70},
        {},
        {"speed": [math.inf] * 3},
        "'Typing speed' is not used",
    ),
    "min and max": (
        {},
        {"capacity": None, "Min people": [2, 3], "Max people": 4},
        {"min_team": [2, 3]},
        "as capacity",
    ),
    "accounts": ({"lon": ["(1.55)", "1.56-", -1.5125]}, {}, PLACES, ""),
    "sexagesimal": (
        {"lat": ["53°48′N", "N 53 48.6", "53:45:45"], "lon": ["1°33'0\"W", "1,56 w", "-1º30'45''"]},
        {},
        PLACES,
        "",
    ),
    "west": ({"lon": None, "Longitude W": [1.55, "1.56 W", 1.5125]}, {}, PLACES, "-1.55 degrees"),
    "south": ({"lat": None, "lat (deg S)": LATS}, {}, {"lat": [-lat for lat in LATS]}, "-53.8 degrees"),
    "radians": ({"lat": None, "lat_rad": [*map(math.radians, LATS)]}, {}, PLACES, "53.8 degrees"),
    "prefixes": ({**NO_PLACE, "gpsLat": LATS, "gpsLong": LONS}, {}, PLACES, "as lat"),
    "one cell": (
        {**NO_PLACE, "Home": ["(53.8000 -1.5500)", "53,8100; -1,5600", "1°30'45\"W 53°45'45\"N"]},
        {},
        PLACES,
        "latitude 53.8",
    ),
    "longitude first": (
        {**NO_PLACE, "Lng/Lat": ["-1.55,53.80", "-1.56,53.81", "-1.5125,53.7625"]},
        {},
        PLACES,
        "",
    ),
    "WKT and links": (
        {
            **NO_PLACE,
            "geom": ["POINT (-1.55 53.80)", "geo:53.81,-1.56", "https://maps.example/@53.7625,-1.5125,9z"],
        },
        {},
        PLACES,
        "",
    ),
    "degrees as x and y": (
        {
            **NO_PLACE,
            "X": ["-1.5500", "-1.5600", "-1.5125"],
            "Y": ["53.8000", "53.8100", "53.7625"],
            "radius": "3 km",
        },
        {**NO_PLACE, "X": "-1.5510", "Y": "53.8010"},
        PLACES,
        "are degrees",
    ),
    "perhaps degrees": (
        {**NO_PLACE, "X": [-1.551, -1.561, -1.512], "Y": 53.801},
        {**NO_PLACE, "X": -1.551, "Y": 53.802},
        {"y": [53.801] * 3},
        "--column X=lon",
    ),
    "930": (
        {"arrival": [900, 930, 845]},
        {"deadline": [1015, 1200]},
        {"deadline": [10.25, 12], "arrival": [9, 9.5, 8.75]},
        "10:15",
    ),
    "930 beside a clock": ({"arrival": "9:00"}, {"deadline": 1000}, {"deadline": [10, 10]}, "10:00"),
    "a far deadline": ({}, {"deadline": 1000}, {"deadline": [1000, 1000]}, ""),
    "9.30": ({}, {"deadline": ["9.30", "10.45"]}, {"deadline": [9.5, 10.75]}, "9:30"),
    "9.30 pm": ({}, {"deadline": ["2.30pm", "10.45 am"]}, {"deadline": [14.5, 10.75]}, "2:30"),
    "9h30": ({}, {"deadline": ["9h30", "10h"]}, {"deadline": [9.5, 10]}, ""),
    "perhaps 9.30": ({}, {"deadline": [9.3, 10.45]}, {"deadline": [9.3, 10.45]}, "deadline (h.mm)"),
    "decimal hours": ({}, {"deadline": ["9.50", "10.25"]}, {"deadline": [9.5, 10.25]}, ""),
    "night": (
        {"arrival": ["22:00", "11 pm", "0:15"]},
        {"deadline": ["23:30", "1:00"]},
        {"deadline": [23.5, 25], "arrival": [22, 23, 24.25]},
        "midnight",
    ),
    "a long day": (
        {"arrival": ["6:00", "6:30", "19:00"]},
        {"deadline": ["8:00", "22:00"]},
        {"deadline": [8, 22]},
        "",
    ),
    "day numbers": (
        {"arrival": 46522.375},
        {"deadline": [46522.5, 46523.375]},
        {"deadline": [3, 24]},
        f"{DAY} 09:00",
    ),
    "Unix times": (
        {"arrival": 1_800_000_000},
        {"deadline": 1_800_005_400},
        {"deadline": [1.5, 1.5]},
        "2027-01-15",
    ),
    "two columns": (
        {"Arrival date": DAY, "Arrival time": "9:00"},
        {"deadline": None, "Due time": ["0930", "2500"], "Due day": "15/05/2027"},
        {"deadline": [0.5, 16]},
        "Due day",
    ),
    "a bare time": (
        {"arrival": f"{DAY} 9:00"},
        {"deadline": DAY, "Time": "2 pm"},
        {"deadline": [5, 5]},
        "'Time'",
    ),
    "a date and a night": (
        {"arrival": "22:00", "Date": DAY},
        {"deadline": ["23:00", "00:30"], "Day": DAY},
        {"deadline": [1, 2.5]},
        "midnight",
    ),
    "one day": ({"arrival": "9:00"}, {"deadline": "11:00", "Date": DAY}, {"deadline": [11, 11]}, "one day"),
    "a start": ({"Shift starts": "9:00"}, {}, {"arrival": [0, 0, 0]}, "'Shift starts=arrival'"),
    "perhaps minutes": ({}, {"duration": [45, 90]}, {"duration": [45, 90]}, "Are these minutes?"),
    "a swapped row": (
        {"lat": [53.8, -1.56, 53.76], "lon": [-1.55, 53.81, -1.51]},
        {},
        {},
        "'Ben' in row 1) is far from the others. Are latitude and",
    ),
    "a lost sign": ({"lon": [-1.55, -1.56, 1.51]}, {}, {}, "sign of the longitude"),
    "a far task": ({}, {"lat": [53.8, 12]}, {}, "'Hall' in row 1) is far from all"),
    "perhaps radians": (
        {"lat": 0.939, "lon": -0.027},
        {"lat": 0.9391, "lon": -0.027},
        {},
        "If they are radians",
    ),
    "sides in a column": ({"lon": [1.55, 1.56, 1.5125], "E/W": "W"}, {}, PLACES, "as the side of"),
    "west in words": ({"lon": None, "West longitude": [1.55, 1.56, 1.5125]}, {}, PLACES, ""),
    "x and y beside lat and lon": ({**NO_PLACE, "POINT_X": LONS, "POINT_Y": LATS}, {}, PLACES, "are degrees"),
    "a head count": ({}, {"capacity": ["2 people", "4 volunteers"]}, {"capacity": [2, 4]}, ""),
    "a stored 0030": ({"arrival": 2200}, {"deadline": [2330, 30]}, {"deadline": [23.5, 24.5]}, "midnight"),
    "parts of a day": ({}, {"deadline": [0.3958333333, 0.5]}, {}, "deadline (days)"),
    "weekdays": ({"arrival": "9:00", "Day": ["Mon", "Mon", "Tue"]}, {}, {}, "count as on one day"),
    "a system of units": ({"Units": "imperial"}, {}, {}, "column Units: it is not used"),
    "one fast worker": ({"speed": [5, 4, 5000]}, {}, {}, "'Cy' in row 2) is 5,000"),
    "all too slow": ({"speed": 0.005}, {}, {}, "A typical speed is 0.005 km/h"),
}

REFUSED = {
    "miles and km on a plane": (
        {**NO_PLACE, "x": 1, "y": 1, "radius": "3 km", "speed": "5 mph"},
        {**NO_PLACE, "x": 1, "y": 2},
        "disagree",
    ),
    "a bare number among miles": (
        {"radius": ["2 mi", 3, "1 mi"]},
        {},
        "row 1, column radius: '3' has no unit",
    ),
    "another dimension": ({"radius": ["2 km", "3 mph", "1 km"]}, {}, "'3 mph' is not a number"),
    "an unknown unit": ({"radius unit": ["km", "leagues", "km"]}, {}, "'leagues' is no known unit"),
    "west twice": ({"lon": None, "lon (°W)": LONS}, {}, "'lon (°W)=lon (deg)'"),
    "a longitude as latitude": ({"lat": "1.5 W"}, {}, "is a longitude"),
    "61 minutes": ({"lat": ["53°48'N", "53°61'N", "53°N"]}, {}, "row 1, column lat"),
    "two places": ({**NO_PLACE, "Home lat": LATS, "Work lat": LATS, "Home lon": LONS}, {}, "'Home lat=lat'"),
    "half a place": ({**NO_PLACE, "GPS": ["53.80, -1.55", "53.81", "53.70, -1.50"]}, {}, "row 1, column GPS"),
    "days in one table": (
        {"arrival": "9:00"},
        {"deadline": "11:00", "Date": [DAY, "2027-05-16"]},
        "several days",
    ),
}


@pytest.mark.parametrize(("workers", "tasks", "values", "message"), READ.values(), ids=READ)
def test_one_plain_reading_is_taken(workers, tasks, values, message):
    reading = read(None, **tables(workers, tasks))
    assert reading.scenario is not None, said(reading)
    for name, expected in values.items():
        table = reading.scenario.workers if name in reading.scenario.workers else reading.scenario.tasks
        assert table[name].tolist() == pytest.approx(expected)
    assert message in said(reading)


@pytest.mark.parametrize(("workers", "tasks", "message"), REFUSED.values(), ids=REFUSED)
def test_two_readings_are_a_question(workers, tasks, message):
    reading = read(None, **tables(workers, tasks))
    assert reading.scenario is None and message in said(reading)


def test_a_flag_that_fills_empty_cells_is_not_in_the_unit_of_the_column():
    scenario = read(None, **tables({"radius": ["1 mi", None, "2 mi"]}), radius=3).scenario
    assert scenario.workers["radius"].tolist() == pytest.approx([MILE, 3, 2 * MILE])


def test_the_batch_time_can_be_past_midnight():
    assert read(None, **tables({"arrival": "22:00"}, {"deadline": "1:00"}), now="0:15").scenario.now == 24.25


def test_any_angle_comes_back_from_degrees_minutes_and_seconds():
    draws = random.Random(1)
    for _ in range(300):
        degrees, minutes, seconds = draws.randrange(90), draws.randrange(60), draws.randrange(6000) / 100
        form = draws.choice(["{}°{}'{}\"{}", "{}° {}′ {}″ {}", "{3} {0} {1} {2}", "{}:{}:{} {}"])
        value = degrees + minutes / 60 + seconds / 3600
        lat, lon = (form.format(degrees, minutes, seconds, side) for side in "NW")
        assert place_of(draws.choice([f"{lat}, {lon}", f"{lon} {lat}"])) == pytest.approx((value, -value))


def test_no_text_breaks_a_parser():
    draws = random.Random(2)
    pieces = [*"0159.,:;-+ °'\"NSEWhm/()²٣", "53", "1e9", "km", "POINT", "geo:", "9" * 40, "\n"]
    found = 0
    for _ in range(5_000):
        text = "".join(draws.choices(pieces, k=draws.randint(1, 8)))
        numbers = [*(angle_of(text) or ())[:1], *(place_of(text) or ())]
        assert all(map(math.isfinite, numbers)) and len(number_and_unit(text)) == 2
        assert all(":" in (as_written_time(text, form) or ":") for form in TIME_FORMATS)
        found += len(numbers)
    assert found > 100
