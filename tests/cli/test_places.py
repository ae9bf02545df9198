"""Who gets a page, and how many there can be. No server is started."""

from types import SimpleNamespace

import pytest

from casc_widgets.cli.hosting import memory
from casc_widgets.cli.hosting.places import KEPT_SECONDS, UNUSED_SECONDS, Places


@pytest.fixture
def clock():
    return SimpleNamespace(now=0.0)


@pytest.fixture
def places(clock):
    return Places(2, lambda: clock.now)


def opened(places, visitor):
    place = places.take(visitor)
    places.loaded(place)
    places.count_connection(place.kernel_id, 1)
    return place


def test_a_closed_page_s_place_waits_for_its_visitor_but_not_for_long(places, clock):
    ana, _ = opened(places, "ana"), opened(places, "ben")
    assert places.take("cy") is None and places.take("ana") is None
    places.release(ana.kernel_id)
    assert places.take("cy") is None
    places.release(opened(places, "ana").kernel_id)
    clock.now += KEPT_SECONDS + 1
    assert places.take("cy") is not None and places.take("ana") is None


def test_only_a_page_that_nobody_is_connected_to_gives_way(places, clock):
    ana, _ = opened(places, "ana"), places.take("ben")  # Ben's is still loading.
    clock.now += 10 * UNUSED_SECONDS
    assert [places.unused(visitor) for visitor in ("ana", "ben", "cy")] == [None] * 3
    places.count_connection(ana.kernel_id, -1)
    assert (places.unused("ana"), places.unused("cy")) == (ana, None)
    clock.now += UNUSED_SECONDS + 1
    assert places.unused("cy") is ana


def test_a_second_tab_does_not_end_a_first_that_has_yet_to_connect(places):
    places.loaded(places.take("ana"))
    assert places.unused("ana") is None


@pytest.mark.parametrize(
    ("groups", "files", "limits"),
    [
        ("0::/a/b\n", {"a/b/memory.max": "max\n", "a/memory.max": "2000\n"}, [2000]),
        ("0::/outside/the/container\n", {"memory.max": "3000\n"}, [3000]),
        ("5:cpu:/x\n4:memory:/a:b\n0::/\n", {"memory/a:b/memory.limit_in_bytes": "4000\n"}, [4000]),
        (None, {}, []),
    ],
)
def test_a_container_s_limit_is_found(tmp_path, groups, files, limits):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(memory.cgroup_limits(tmp_path)) == limits


@pytest.mark.parametrize(
    ("limits", "forked", "pages"),
    [([], True, 47), ([], False, 18), ([2e9, 9e18], True, 13), ([1e8], True, 2)],
)
def test_the_default_limit_of_a_computer_with_8_gb(monkeypatch, limits, forked, pages):
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: SimpleNamespace(total=8e9))
    monkeypatch.setattr(memory, "cgroup_limits", lambda: limits)
    assert memory.default_max_pages(forked) == pages


@pytest.mark.parametrize("path", ["https://school.example/casc/", "/a b/", "/../x", '/"x', "/x?y=1"])
def test_a_base_url_that_is_not_a_plain_path_is_refused(run_casc, path):
    outcome = run_casc("app", "--base-url", path)
    assert outcome.code == 2 and "--base-url must be a path such as /casc/" in outcome.err
