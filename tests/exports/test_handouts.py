"""What a planner hands out, and gives back to replan."""

import json
import re
import warnings
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest

import casc_widgets as casc
from casc_widgets.cli.plan_words import in_words
from casc_widgets.datasets.earlier_plan import read_earlier_plan
from casc_widgets.exports.formats.exporting import CONTENTS
from casc_widgets.exports.page.run_data import run_data
from casc_widgets.exports.side_by_side import side_by_side
from tests.oracle import as_dict

WORKERS = """id,name,lat,lon,radius,phone,Task ID,note,must_place
007,</script><b>Ana,50,8,9,0171234,a,=1+1,
b,Bo,50,8,9,+49171234,b,,
c,Cy,50,8.01,9,0049171,c,,
d,Di,51,8,9,1234,d,,yes
"""
TASKS = "id,name,lat,lon,capacity,meet\nm,Mill Road,50,8,3,<i>gate\nfar,Far Lane,40,8,3,\n"


def loaded(folder, **options):
    with warnings.catch_warnings(action="ignore", category=casc.CascWarning):
        return casc.load(folder, travel_cost=0.01, **options)


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "workers.csv").write_text(WORKERS)
    (tmp_path / "tasks.csv").write_text(TASKS)
    return casc.solve(loaded(tmp_path, keep={"007": "m", "b": "closed"}), "gt")


def test_the_workbook_has_a_row_for_each_person_with_their_own_columns(plan, tmp_path):
    book = openpyxl.load_workbook(casc.export(plan, tmp_path / "plan.xlsx"))
    assert book.sheetnames[4:] == ["people", "left_out", "changes", "unstaffed"]
    assert book.active.title == "people"
    people = {column[0].value: column[1:] for column in book["people"].columns}
    assert [cell.value for cell in people["phone"]] == ["0171234", "+49171234", "0049171", "1234"]
    assert [cell.value for cell in people["task_name"]] == ["Mill Road"] * 3 + [None]
    assert [cell.value for cell in people["Task ID (own)"]] == list("abcd")
    assert (people["note"][0].value, people["note"][0].data_type) == ("=1+1", "s")
    assert list(book["changes"].values)[1:] == [
        ("b", "Bo", "moved", "closed", "m"),
        ("c", "Cy", "newly placed", None, "m"),
    ]
    assert list(book["left_out"].values)[1][:3] == ("d", "Di", True)
    numbers = [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, float)]
    assert max(map(abs, numbers)) < 3  # No weight of a must or a change shows.


def test_every_plan_can_be_kept_and_no_export_is_read_as_input(plan, tmp_path):
    for ending in ("csv", "xlsx", "geojson", "html"):
        for what in CONTENTS[ending]:
            path = casc.export(plan, tmp_path / f"{what}.{ending}", what=what)
            if what in ("left_out", "changes", "unstaffed"):
                with pytest.raises(casc.InputError, match="columns worker and task"):
                    read_earlier_plan(path)
            else:
                assert as_dict(read_earlier_plan(path)) == {"007": "m", "b": "m", "c": "m"}, path.name
    again = loaded(tmp_path)
    assert again.workers.equals(plan.scenario.workers) and again.cooperation is None


def test_the_handout_keeps_names_as_text_and_private_columns_out(plan, tmp_path):
    page = casc.export(plan, tmp_path / "lists.html", what="handout").read_text("utf-8")
    texts = []
    parser = HTMLParser()
    parser.handle_data = texts.append
    parser.feed(page)
    shown = "".join(texts)
    assert "Mill Roadmeet: <i>gate</script><b>Ana0.0 kmBo moved0.0 kmCy new0.7 km" in shown
    assert "Not in a teamDi" in shown and "Bo: closed → Mill Road" in shown
    assert "171234" not in page and "radius is" not in page


def test_the_command_names_the_unmet_and_the_changed(plan):
    words = in_words(plan)
    assert re.search(r"Unmet musts +1 of 1: the fewest possible\nChanges +1: the fewest possible", words)
    assert (
        "Di is left out: No task is in reach: Mill Road is 111.2 km away, and Di's radius is 9 km." in words
    )
    assert "Bo moves from closed (which has gone) to Mill Road." in words
    crowd = casc.evaluate(casc.generate(900, 300), {}, staff_all=True, place_all=True)
    assert len(in_words(crowd).splitlines()) < 60


@pytest.mark.slow
def test_maps_name_the_sites_and_show_the_net_score(tmp_path):
    result = casc.solve(casc.load("volunteers"), "gt", start="random")
    picture = casc.export(result, tmp_path / "map.svg").read_text("utf-8")
    assert all(f">{name}<" in picture for name in result.scenario.tasks["name"])
    assert f"net score {result.net_score:.2f}" in picture
    frames = json.loads(json.dumps(run_data(result)))["frames"]
    assert frames[-1]["score"] == pytest.approx(result.net_score)


def test_side_by_side_everyone_is_nearest_to_their_own_task_and_has_their_own_spot():
    task_of = np.random.default_rng(0).integers(-1, 7, 60)
    workers, tasks = side_by_side(np.bincount(task_of + 1)[1:], task_of)
    nearest = np.linalg.norm(workers[:, None] - tasks, axis=2).argmin(axis=1)
    assert (nearest == task_of)[task_of >= 0].all()
    assert workers[task_of < 0, 1].max() < workers[task_of >= 0, 1].min()
    assert len(np.unique(workers.round(3), axis=0)) == 60
