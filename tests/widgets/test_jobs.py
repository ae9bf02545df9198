"""The background runner, with events in place of timing."""

from threading import Event

import pytest

from casc_widgets import InputError
from casc_widgets.widgets.session.jobs import Runner


def until_cancelled(began):
    def work(job):
        began.set()
        assert job.cancel.wait(30)
        return "partial"

    return work


def test_the_latest_request_wins():
    seen = []
    began = Event()
    release = Event()
    runner = Runner(seen.append)
    runner.submit("first", lambda job: (began.set(), release.wait(30)), seen.append)
    assert began.wait(30)
    runner.submit("second", lambda job: seen.append("second ran"), seen.append)
    runner.submit("third", lambda job: "third", seen.append)
    release.set()
    assert runner.wait(30)
    assert (seen, runner.busy) == (["third"], False)


@pytest.mark.parametrize(("keep_partial", "expected"), [(False, ["dropped"]), (True, ["partial"])])
def test_cancel(keep_partial, expected):
    seen = []
    began = Event()
    runner = Runner(seen.append, lambda: seen.append("dropped"))
    runner.submit("long", until_cancelled(began), seen.append, keep_partial=keep_partial)
    assert began.wait(30) and runner.busy
    runner.cancel()
    assert runner.wait(30)
    assert seen == expected


def test_an_error_is_reported_and_the_runner_lives_on():
    def refuse(job):
        raise InputError("Too many.")

    seen = []
    runner = Runner(seen.append)
    for work in (refuse, lambda job: 1 / 0, lambda job: "fine"):
        runner.submit("work", work, seen.append)
        assert runner.wait(30)
    assert seen == ["Too many.", "Something went wrong (ZeroDivisionError: division by zero)", "fine"]
