import logging
import signal
import sys
import threading
import time

import pytest

from qiskit_gpn.core.work import workers
from qiskit_gpn.core.work.budget import Budget
from qiskit_gpn.core.work.workers import run_searches


def test_results_come_in_the_order_given():
    assert run_searches((lambda _, i=i: i, Budget()) for i in range(20)) == list(range(20))


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal to a thread")
def test_ctrl_c_raises_at_once_and_stops_the_searches():
    stopped = threading.Event()

    def search(budget):
        stopped.wait(0.1)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        for _ in range(3000):
            if budget.stop[0]:
                stopped.set()
            stopped.wait(0.01)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_searches([(search, Budget())])
    finally:
        signal.signal(signal.SIGINT, previous)
    assert stopped.wait(30)


def test_a_long_search_reports_progress(monkeypatch, caplog):
    monkeypatch.setattr(workers, "_SECONDS_BETWEEN_REPORTS", 0.01)

    def search(_):
        for _ in range(3000):
            if "1 of 2 runs left" not in caplog.text:
                time.sleep(0.01)

    with caplog.at_level(logging.INFO, "qiskit_gpn"):
        run_searches([(lambda _: None, Budget()), (search, Budget())])
    assert "1 of 2 runs left" in caplog.text
