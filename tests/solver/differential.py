"""Seeded runs on small models of every shape, with every option, against brute force and the outside referee.

    python -m tests.solver.differential [--models 5000] [--first 0] [--strength N]

Half of the runs lower some size thresholds, so that they take the paths of large models. The referee is used if
SAMMY_SHARED has it. `test_differential.py` runs the first few hundred seeds.
"""

import argparse
import importlib.util
import json
import random
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import sammy_fide
from sammy_fide.model.certificates import Refutation
from sammy_fide.solver.solve import solve
from tests.external import SHARED
from tests.solver.generators import given_rows, shaped_formula
from tests.solver.naive import assert_valid, minimum_size, most_covered, projected, rows_of, solutions
from tests.solver.tuning import BLOCKS, PORTIONS, SWITCHES, patched, tuned_task

PATIENCE = 120  # seconds after which a run that must end by proof counts as hanging
STRENGTHS = (2, 2, 2, 2, 2, 1, 3, 3, 3, 4)
MAX_CONFIGURATIONS = 20  # above strength 2, brute force takes minutes for twice as many
SHORT_LIMIT = 0.5  # seconds for a run that may have lost its means of proof


def draw_options(formula, strength, rng):
    options = {"workers": rng.choice((1, 2)), "seed": rng.randrange(100), "strength": strength}
    if reuse := rng.choice((None, "extend", "extend", "resume")):
        options[reuse] = given_rows(formula, rng, rng.randint(0, 5 if reuse == "extend" else 9))
    if rng.random() < 0.25:
        options["max_size"] = max(1, len(options.get("extend", ())) + rng.randint(0, 4))
    return options


def run_seed(seed, strength=None):
    """Raises AssertionError for a wrong result. Returns words for the summary."""
    rng = random.Random(f"options {seed}")
    formula, strength = shaped_formula(seed), strength or rng.choice(STRENGTHS)
    if strength > 2 and len(projected(solutions(formula), formula)) > MAX_CONFIGURATIONS:
        formula = replace(formula, concrete=formula.concrete[: rng.choice((4, 5))])
    options = draw_options(formula, strength, rng)
    chance = 0.3 if rng.random() < 0.5 else 0
    lowered, blocks = (
        {name: own[name] for name in own if rng.random() < chance} for own in (SWITCHES | PORTIONS, BLOCKS)
    )
    with patched(blocks):
        result = check_run(formula, options, must_prove=not chance, values=lowered)
    notes = [key for key in ("extend", "resume", "max_size") if key in options]
    notes += [f"{options['workers']} workers", f"strength {strength}", *(["lowered thresholds"] if lowered else [])]
    return [*notes, *ask_referee(formula, result)]


def check_run(formula, options, must_prove, values=None):
    with warnings.catch_warnings(action="error"):  # or a rejected post would hide its fault behind a right result
        result = solve(formula, tuned_task(values or {}, time_limit=PATIENCE if must_prove else SHORT_LIMIT, **options))
    size, limit = len(result.sample), options.get("max_size", 1 << 30)
    assert_valid(result, formula)
    strength = result.strength
    optimum = minimum_size(formula, (), strength)
    reachable = optimum
    if "extend" in options:
        reachable = minimum_size(formula, kept_cells(options["extend"], result, formula), strength)
        assert result.reuse.lower_bound <= reachable
    assert result.lower_bound <= optimum
    assert size <= limit
    assert result.complete or limit < 1 << 30
    assert size >= reachable or not result.complete
    assert all(step.lower_bound <= optimum for step in result.history)
    if must_prove and reachable <= limit:
        assert result.complete
        assert (size, result.lower_bound) == (reachable, optimum)
        assert "extend" not in options or result.reuse.lower_bound == size
    elif must_prove and limit <= 2 and "extend" not in options:
        assert result.covered_interactions == most_covered(formula, limit, strength)

    verdict = sammy_fide.verify(formula, result.sample, report=result)
    assert (verdict.invalid_rows, verdict.covered_interactions) == ((), result.covered_interactions)
    assert (verdict.ok, verdict.lower_bound) == (result.complete, result.lower_bound)
    return result


def kept_cells(given, result, formula):
    """The given rows as repaired. Only an invalid one may change, and only as the result says."""
    repairs, valid = {repair.row: set(repair.changed) for repair in result.reuse.repairs}, solutions(formula)
    kept = []
    for number, (old, new) in enumerate(zip(given, result.sample, strict=False)):
        assert {name for name in old if old[name] != new[name]} == repairs.get(number, set())
        assert (number in repairs) != any(rows_of([old], formula)[0] <= solution for solution in valid)
        kept.append({name: new[name] for name in old})
    assert len(kept) == len(given)
    return tuple(rows_of(kept, formula))


@cache
def referee():
    path = SHARED / "tools" / "check_sample.py"
    if not path.exists():
        return None
    specification = importlib.util.spec_from_file_location("check_sample", path)
    sys.modules["check_sample"] = module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


def ask_referee(formula, result):
    """It must accept a complete sample with its report, and find a pair that a partial one misses.

    Its search for a refutation has a budget. Giving up is no verdict, so that is counted; brute force has the bound.
    """
    if referee() is None or not formula.features:
        return []
    concrete = formula.concrete_variables  # its format has these first
    order = [*concrete, *(v for v in range(1, formula.num_variables + 1) if v not in concrete)]
    image = {sign * old: sign * new for new, old in enumerate(order, 1) for sign in (1, -1)}
    model = {
        "num_variables": formula.num_variables,
        "num_concrete_features": len(concrete),
        "cnf_clauses": [[image[x] for x in clause] for clause in formula.clauses],
        "labels": {name: image[literal] for name, literal in formula.features.items()},
    }
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("model.json", "sample.csv", "report.json")]
        files[0].write_text(json.dumps(model))
        sammy_fide.write_sample(result.sample, files[1])
        sammy_fide.write_report(result, files[2])
        try:
            answer = referee().check(*files, strength=result.strength)
        except referee().Wrong as fault:
            assert not result.complete and "is not covered" in str(fault), fault
        else:
            assert result.complete
            if not answer["bound_checked"]:
                assert isinstance(result.certificate, Refutation)
                return ["refereed", "refutations beyond the referee"]
    return ["refereed"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--models", type=int, default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--strength", type=int, help="only this one")
    options = parser.parse_args()
    tally, failed = Counter(), []
    for seed in range(options.first, options.first + options.models):
        try:
            tally.update(run_seed(seed, options.strength))
        except Exception:
            failed.append(seed)
            print(f"seed {seed}:", traceback.format_exc(), flush=True)
    print(", ".join(f"{note}: {count:,}" for note, count in sorted(tally.items())))
    print(f"{options.models - len(failed)} passed, {len(failed)} failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
