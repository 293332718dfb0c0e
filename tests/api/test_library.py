import signal
import sys
import threading

import pytest

import sammy_fide
from sammy_fide import InputError, Sample, VoidModelError
from sammy_fide.wording import summarise
from tests.commands import LAMP, LAMP_MINIMUM, LAMP_PAIRS, posix_only, running, wait_until


def test_sample_write_read_verify(lamp, tmp_path):
    result = sammy_fide.sample(lamp)
    assert (len(result.sample), result.optimal, result.feasible_interactions) == (LAMP_MINIMUM, True, LAMP_PAIRS)
    sammy_fide.write_sample(result.sample, tmp_path / "s.csv")
    sammy_fide.write_report(result, str(tmp_path / "r.json"))

    assert list(sammy_fide.read_sample(tmp_path / "s.csv")) == list(result.sample)
    assert sammy_fide.verify(lamp, tmp_path / "s.csv", report=tmp_path / "r.json").lower_bound == LAMP_MINIMUM


def test_info_gives_names(lamp):
    lamp.write_text(LAMP + "    !Timer\n")
    found = sammy_fide.info(lamp)
    assert (found.core, found.dead) == (("Bulb",), ("Timer",))
    assert sammy_fide.info(sammy_fide.read_model(lamp, concrete="all")).core == ("Lamp", "Bulb")


@pytest.mark.parametrize("function", [sammy_fide.sample, sammy_fide.info])
def test_a_void_model_names_only_the_rules_that_conflict(lamp, function):
    lamp.write_text(LAMP + "    Timer | Halogen\n    Dimmer & LED\n")
    with pytest.raises(VoidModelError) as raised:
        function(lamp)
    first, second = raised.value.conflict
    assert "Dimmer => !LED" in first
    assert "Dimmer & LED" in second


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers must be at least 1"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"max_size": 0}, "max_size must be at least 1"),
        ({"concrete": "inner"}, "declared, leaves, all"),
        ({"extend": "a.csv", "resume": "a.csv"}, "exclude each other"),
        ({"extend": Sample.from_configurations(["Wheel"], [{"Wheel": True}])}, "none of the model's features"),
        ({"extend": Sample.from_configurations(["LED"], [{}, {}]), "max_size": 1}, "exceed the maximum size"),
    ],
)
def test_wrong_arguments_are_refused(lamp, arguments, cause):
    with pytest.raises(InputError, match=cause):
        sammy_fide.sample(lamp, **arguments)


def test_progress_comes_on_the_calling_thread_and_stop_keeps_the_best(endless):
    stop, threads = threading.Event(), set()

    def observe(progress):
        threads.add(threading.current_thread())
        if progress.sample_size is not None:
            stop.set()

    result = sammy_fide.sample(endless, time_limit=float("inf"), progress=observe, stop=stop)
    assert threads == {threading.current_thread()}
    assert sammy_fide.verify(endless, result.sample, report=result).ok


SCRIPT = """\
import signal, sys
import sammy_fide
signal.signal(signal.SIGINT, signal.default_int_handler)
print("top of the script", file=sys.stderr)
try:
    sammy_fide.sample(sys.argv[1], time_limit=600, workers=2)
except KeyboardInterrupt:
    print("then", len(sammy_fide.sample(sys.argv[2], workers=2).sample), file=sys.stderr)
"""


@posix_only
def test_a_script_needs_no_main_guard_and_can_go_on_after_ctrl_c(endless, lamp, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    with running(sys.executable, tmp_path / "script.py", endless, lamp) as run:
        wait_until(run.children)
        run.process.send_signal(signal.SIGINT)
        assert run.finish() == (0, f"top of the script\nthen {LAMP_MINIMUM}\n")


def test_one_row_is_partial_for_a_lone_feature_with_two_values(tmp_path):
    model = tmp_path / "switch.dimacs"
    model.write_text("p cnf 1 0\n")
    cut, whole = (sammy_fide.sample(model, max_size=size, workers=1) for size in (1, 2))
    assert (cut.complete, whole.complete) == (False, True)
    assert summarise(cut).startswith("Coverage is partial: 1 configuration shows one of the two values")


def test_a_fault_names_the_file_or_the_label_of_its_row(lamp, tmp_path):
    (tmp_path / "products").mkdir()
    (tmp_path / "products/both.config").write_text("Bulb\nLED\nHalogen\n")
    (tmp_path / "plan.csv").write_text("Configuration;LED;Halogen\n0;+;+\ndeluxe;+;+\n")
    faults = [
        *sammy_fide.verify(lamp, tmp_path / "products").faults,
        *sammy_fide.verify(lamp, tmp_path / "plan.csv").faults,
    ]
    titles = [fault.partition(" is invalid")[0] for fault in faults if " is invalid" in fault]
    assert titles == ["Configuration both.config", "Configuration 0", "Configuration deluxe"]
