"""When a run saves its best sample and when it stops to write, on a clock that the test moves."""

from types import SimpleNamespace

import pytest

from sammy_fide import Formula, InputError, Progress, Result, Sample
from sammy_fide.cli import sampling, signals
from sammy_fide.cli.terminal import StatusLine


@pytest.fixture
def simulate(monkeypatch):
    """Gives the moments at which writes began, and the moment of the stop."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(sampling, "_now", lambda: clock.now)

    def simulate(write_seconds, size_at, fails_at=lambda now: False):
        writes = []

        def write(result, formula):
            writes.append(clock.now)
            clock.now += write_seconds
            if fails_at(clock.now):
                raise InputError("the disk is full")

        def best():
            return Result(Sample.from_configurations([], [{}] * size_at(clock.now)), 1, None, 0, 0, 0, ())

        outputs = SimpleNamespace(refreshable=True, refresh=write, estimated_seconds=lambda rows, features: 0.0)
        run = sampling._Run(Formula(0, [], {}, []), outputs, 300, None, signals.Request(), StatusLine(""))
        while clock.now < 300 and not run.stop.is_set():
            clock.now += 0.125
            run.observe(Progress("minimising", clock.now, size_at(clock.now), 1, best))
        return writes, clock.now

    return simulate


def test_an_unchanged_result_is_saved_once(simulate):
    assert simulate(0.125, lambda now: 9 if now < 100 else 8) == ([1, 100], 300.0)


def test_a_slow_write_is_rare_and_the_last_one_has_its_time(simulate):
    writes, stopped = simulate(5, lambda now: 400 - int(now))
    assert writes == [1, 106, 211]
    assert 295 <= stopped < 295.5


@pytest.mark.parametrize(("least_seconds", "noted_at"), [(400, 0), (100, 303)])
def test_a_first_sample_that_will_be_late_is_announced_once(monkeypatch, capsys, least_seconds, noted_at):
    now, noted = 0, []
    monkeypatch.setattr(sampling, "_now", lambda: now)
    run = sampling._Run(
        Formula(0, [], {}, []), SimpleNamespace(refreshable=True), 300, None, signals.Request(), StatusLine("")
    )
    for now in range(400):
        run.observe(Progress("first sample", now, None, 1, lambda: None, _least_seconds=least_seconds))
        noted += [now] * ("longer than the time limit of 300 s" in capsys.readouterr().err)
    assert noted == [noted_at]


def test_a_failing_refresh_warns_once_and_is_tried_until_it_works(simulate, capsys):
    assert simulate(0, lambda now: 9 if now < 100 else 8, fails_at=lambda now: now < 4) == ([1, 2, 3, 4, 100], 300)
    assert capsys.readouterr().err.count("the disk is full") == 1
