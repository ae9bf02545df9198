"""Ending a pool of processes."""

import threading
import time

from joblib.externals.loky import process_executor

from casc_widgets.studies.sweeps import pools


def test_a_pool_that_is_left_straight_after_a_submission_ends_quietly(monkeypatch):
    failures, asleep, manager = [], threading.Event(), process_executor._ExecutorManagerThread
    listen = manager.wait_result_broken_or_wakeup

    def late(self):
        """As on a busy machine."""
        asleep.set()
        time.sleep(0.2)
        return listen(self)

    monkeypatch.setattr(threading, "excepthook", failures.append)
    monkeypatch.setattr(manager, "wait_result_broken_or_wakeup", late)
    with pools._processes(1) as executor:
        first = executor.submit(time.sleep, 60)
        assert asleep.wait(30)
        second = executor.submit(time.sleep, 60)
    assert failures == [] and first.done() and second.done()
