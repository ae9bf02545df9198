"""A view as the query of an address, and back.

An address is untrusted. It can ask only for what the dashboard's own controls offer, and never for a path.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...base import checks
from ...base.errors import InputError
from ...base.phrases import shortened
from ...core.settings import SETTINGS, settings_in_use
from ...datasets.bundled import bundled
from ...datasets.generator import DISTRIBUTIONS, QUALITY_MODELS
from ...solvers.registry import SOLVERS
from ..dashboard import TABS
from ..explore.parameters import EPSILON, GENERATED, LOADED, SEED, TEMPERATURE, SliderSpec
from ..session.opening import Source, bundled_name, setup_for
from ..session.run_setup import RunSetup
from ..session.state import State
from ..session.what_ifs import WHAT_IFS
from ..story.pages import PAGES, STORY

Served = Mapping[str, Any] | None  # the arguments of `load` that `casc app` was started with

MAX_LENGTH = 4_000
_MAX_PARTS = 40
_MAX_TIME = 1e12
_RANGE_MARK = ".."
_GENERATED = "generated"
_AUTOMATIC = "automatic"
_SERVED = "served"
_SETTINGS = ("solver", "start", "seed", "epsilon", "temperature", "cooling")
_CANNOT_TRAVEL = {
    "data": "a scenario that was uploaded, or opened from another tab",
    "edits": "edits",
    "plan": "a plan that was changed by hand or replanned",
    "moves": "moves that were added to the run",
}


@dataclass
class Address:
    """What an address asks for. `messages` tell of each part that was left out."""

    source: Source = None
    parameters: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    step: int = 0
    selection: tuple[str, str] | None = None
    tab: str = "Explore"
    story_page: int = 0
    names_a_view: bool = False
    is_bare: bool = False  # It names a scenario, and nothing else.
    messages: list[str] = field(default_factory=list)


def read_address(query: str, served: Served = None) -> Address:
    """A bad part is left out with a message, and the other parts still count."""
    address = Address(source=served)
    if len(query) > MAX_LENGTH or query.count("&") >= _MAX_PARTS:
        address.names_a_view = True
        address.messages.append("The address is too long to be a link to a view, so it was not used.")
        return address
    parts = dict(parse_qsl(query, keep_blank_values=True))
    parts.pop("token", None)
    address.names_a_view = bool(parts)
    address.is_bare = list(parts) == ["scenario"]
    # The scenario comes first, because it decides which sliders there are.
    for name in sorted(parts, key=lambda name: name != "scenario"):
        with _reporting(address, name):
            _read_part(address, name, parts[name], served)
    return address


def write_address(state: State, served: Served = None) -> str:
    """The query that opens what `state` shows. Values that are the scenario's defaults are left out."""
    solved = state.moment.solved
    parts: dict[str, Any] = {}
    if scenario := _scenario_name(solved.setup, served):
        parts["scenario"] = scenario
        parts |= _changed_values(solved.setup)
        if step := min([state.step, *(play.step for play in solved.plays)]):
            parts["step"] = step
        if state.selection is not None:
            parts[state.selection[0]] = state.selection[1]
    if state.tab == STORY:
        parts["story"] = state.story_page + 1
    elif state.tab != "Explore" or solved.setup.original.plan_rules.in_use:
        parts["tab"] = state.tab
    if missing := _missing(state, served):
        parts["without"] = missing
    return urlencode(parts)


def link_note(state: State, served: Served = None) -> str:
    """A warning if the address does not hold all that `state` shows."""
    missing = _missing(state, served)
    if not missing:
        return ""
    return (
        f"A link or a reload cannot keep {_CANNOT_TRAVEL[missing]}. "
        "To keep or share this, download “Scenario (zip)”."
    )


def _missing(state: State, served: Served) -> str:
    """The largest thing that cannot travel."""
    solved = state.moment.solved
    if not _scenario_name(solved.setup, served):
        return "data"
    if solved.setup.edits:
        return "edits"
    if solved.setup.keep is not None:
        return "plan"
    return "moves" if solved.plays else ""


def _scenario_name(setup: RunSetup, served: Served) -> str | None:
    if setup.source is None:
        return _GENERATED
    return bundled_name(setup) or (_SERVED if served and setup.loaded_with == served else None)


def _changed_values(setup: RunSetup) -> dict[str, str]:
    opened = setup_for(setup.source, {})
    defaults = {
        **{name: SETTINGS[name].default for name in _SETTINGS},
        **opened.parameters,
        **opened.settings,
    }
    defaults |= {name: WHAT_IFS[name].neutral(setup.original) for name in setup.what_ifs}
    in_use = settings_in_use(setup.settings)
    values = {**setup.parameters, **{name: in_use[name] for name in _SETTINGS if name in in_use}}
    return {name: _as_text(value) for name, value in values.items() if value != defaults[name]}


def _as_text(value: Any) -> str:
    if isinstance(value, tuple):
        return _RANGE_MARK.join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return _AUTOMATIC if value is None else str(value)


@contextmanager
def _reporting(address: Address, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        address.messages.append(f"The address's “{shortened(name)}” was not used. {error}")


def _read_part(address: Address, name: str, text: str, served: Served) -> None:
    parameters = _parameter_readers(generated=address.source is None)
    if name in ("worker", "task"):
        address.selection = (name, text)
    elif len(text) > 60:
        raise InputError("Its value is too long.")
    elif name == "scenario":
        sources: dict[str, Source] = {_GENERATED: None, **{known: known for known in bundled()}}
        if served:
            sources[_SERVED] = served
        address.source = sources[checks.choice(name, text, sources)]
    elif name in parameters:
        address.parameters[name] = parameters[name](text)
    elif name in ("solver", "start"):
        address.settings[name] = checks.choice(
            name, text, SOLVERS if name == "solver" else SETTINGS[name].choices
        )
    elif name == "epsilon":
        address.settings[name] = _slider_reader(EPSILON)(text)
    elif name == "temperature":
        address.settings[name] = _slider_reader(TEMPERATURE)(text)
    elif name == "cooling":
        address.settings[name] = SETTINGS[name].checked(None if text == _AUTOMATIC else _number(name, text))
    elif name == "seed":
        address.settings[name] = _slider_reader(SEED)(text)
        if address.source is None:
            address.parameters[name] = address.settings[name]
    elif name == "step":
        address.step = checks.whole(name, _number(name, text))
    elif name == "tab":
        address.tab = checks.choice(name, text, TABS)
    elif name == "story":
        address.story_page = checks.whole(name, _number(name, text), 1, len(PAGES)) - 1
        address.tab = STORY
    elif name == "without":
        lost = _CANNOT_TRAVEL[checks.choice("value", text, _CANNOT_TRAVEL)]
        address.messages.append(
            f"This link was made from a view with {lost}, which a link cannot hold, so you see something "
            "different. If you have the scenario as a file, upload it on the Data tab."
        )
    else:
        raise InputError("This scenario has no such setting.")


def _parameter_readers(generated: bool) -> dict[str, Callable[[str], Any]]:
    readers = {slider.name: _slider_reader(slider) for slider in (GENERATED if generated else LOADED)}
    readers["travel_cost"] = lambda text: checks.number("travel_cost", _number("travel_cost", text), 0, 1e12)
    readers |= {name: _switch_reader(name) for name in ("staff_all", "place_all")}
    if generated:
        readers["distribution"] = _choice_reader("distribution", DISTRIBUTIONS)
        readers["quality"] = _choice_reader("quality", QUALITY_MODELS)
    else:
        readers["now"] = lambda text: checks.number("now", _number("now", text), -_MAX_TIME, _MAX_TIME)
    return readers


def _switch_reader(name: str) -> Callable[[str], bool]:
    return lambda text: checks.choice(name, text, ("yes", "no")) == "yes"


def _choice_reader(name: str, choices: Collection[str]) -> Callable[[str], str]:
    return lambda text: checks.choice(name, text, choices)


def _slider_reader(slider: SliderSpec) -> Callable[[str], Any]:
    """It takes values between the slider's ends. Each end of a range must be one of the slider's stops."""
    name = slider.name
    stops = slider.values

    def read_value(text: str) -> float:
        check = checks.whole if all(isinstance(stop, int) for stop in stops) else checks.number
        return check(name, _number(name, text), min(stops), max(stops))

    def read_range(text: str) -> tuple[float, ...]:
        ends = tuple(read_value(end) for end in text.split(_RANGE_MARK))
        if len(ends) != 2 or ends[0] > ends[1] or not set(ends) <= set(stops):
            raise InputError(
                f"{name} must be a range in the slider's steps, such as {stops[0]}{_RANGE_MARK}{stops[4]}."
            )
        return ends

    return read_range if slider.is_range else read_value


def _number(name: str, text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}.") from None
    return int(number) if number.is_integer() else number
