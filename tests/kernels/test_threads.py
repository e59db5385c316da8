import os
import threading

import pytest

from helicoid.kernels import threads
from helicoid.kernels.threads import WORTH_A_THREAD, in_parts, in_threads, limited_to


@pytest.mark.parametrize(
    ("for_numba", "for_openmp", "count"), [("3", "5", 3), ("", "1", 1), ("0", "", 1), ("", "x", 7)]
)
def test_the_environment_sets_the_count(for_numba, for_openmp, count, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", for_numba)
    monkeypatch.setenv("OMP_NUM_THREADS", for_openmp)
    monkeypatch.setattr(os, "sched_getaffinity", {0: range(7)}.get, raising=False)
    assert threads.thread_count.__wrapped__() == count


def test_limits_nest_and_end():
    with limited_to(37):
        with limited_to(None):
            assert threads.threads_allowed() == 37
        with limited_to(2):
            assert threads.threads_allowed() == 2
        assert threads.threads_allowed() == 37
    assert threads.threads_allowed() == threads.thread_count()


@pytest.mark.parametrize(
    ("worth", "parts"),
    [(0, [(0, 10)]), (2, [(0, 5), (5, 10)]), (9, [(0, 3), (3, 6), (6, 10)])],
)
def test_work_is_cut_only_as_far_as_it_is_worth(worth, parts):
    done = []
    with limited_to(3):
        in_parts(lambda *part: done.append(part), 10, worth * WORTH_A_THREAD)
    assert sorted(done) == parts


def test_an_error_in_another_thread_is_raised():
    with limited_to(2), pytest.raises(ZeroDivisionError):
        in_parts(lambda start, stop: 1 / (stop - 10), 10, 2 * WORTH_A_THREAD)


@pytest.mark.parametrize(("count", "share"), [(0, 0), (1, 4), (2, 2), (30, 1)])
def test_results_keep_their_order_and_few_items_are_drawn_ahead(count, share):
    drawn, results = [], []

    def work(item):
        return item, threads.threads_allowed(), threading.current_thread().name

    with limited_to(4):
        for item, allowed, name in in_threads(work, (drawn.append(n) or n for n in range(count))):
            assert (allowed, name.startswith("helicoid")) == (share, count > 1)
            assert len(drawn) <= item + 9
            results.append(item)
    assert results == list(range(count))
