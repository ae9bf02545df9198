"""The folders of the widgets import one way."""

from pathlib import Path

import pytest

from casc_widgets import widgets
from tests.test_project import imports_under

FOLDER = Path(widgets.__file__).parent
TABS = ("explore", "plan", "compare", "day", "experiments", "data")
MAY_IMPORT = {"session": set(), "parts": {"session"}} | {tab: {"session", "parts"} for tab in TABS}
MAY_IMPORT["story"] = {"session", "parts", "explore"}
MAY_IMPORT["app"] = {"session", "parts", "explore", "story", "dashboard"}


def test_every_folder_has_a_rule():
    assert {path.parent.name for path in FOLDER.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_folder_imports_only_the_shared_ones_below_it(folder):
    for path, module in imports_under(FOLDER / folder):
        if module.startswith("casc_widgets.widgets."):
            assert module.split(".")[2] in MAY_IMPORT[folder] | {folder}, f"{path} imports {module}"
        assert folder != "session" or not module.startswith(("ipywidgets", "bqplot", "anywidget")), path
