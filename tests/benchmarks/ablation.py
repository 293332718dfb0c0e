"""What each strategy contributes: the solver with and without it, on a model that leans on it."""

import sys

import sammy_fide
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import Task
from tests.benchmarks import shapes, sources
from tests.benchmarks.harness import OUT, WORKERS, options, remembered
from tests.benchmarks.results import middle, outcome, publish, table
from tests.solver.tuning import without

GENERATED = "choose-3-to-5-of-60"
LEANING_ON = {
    "local search": "linux_2_6_28_6",
    "arrays": "BattleofTanks",
    "hardest first": "integrator_arm7",
    "exclusive search": "eCos-3-0_i386pc",
    "exact": "eCos-3-0_i386pc",
    "capacity": GENERATED,
    "twins": "FeatureIDE",
    "cut and price": "financial_services",
}


def measure(model, omitted, time_limit, seed):
    """The command has no flag for this, so it is the solver that is called, and timed without the start-up."""
    formula = sammy_fide.read_model(model)
    result = solve(formula, Task(time_limit=time_limit, workers=WORKERS, seed=seed, strategies=without(omitted)))
    if faults := sammy_fide.verify(formula, result.sample, report=result).faults:
        sys.exit(f"{model} without {omitted}: {faults}")
    return {"seed": seed, "rows": len(result.sample), "bound": result.lower_bound, "seconds": round(result.seconds, 2)}


def main():
    chosen = options(__doc__, time_limit=10)
    models = sources.present(
        dict.fromkeys(LEANING_ON.values()),
        lambda name: shapes.choose(3, 5, 60) if name == GENERATED else sources.instance(name),
        chosen.only,
    )
    rows, lines = [], {}

    def cell(name, omitted):
        for seed in chosen.seeds:
            file = OUT / "ablation" / f"{name}-{omitted}-{chosen.time_limit:g}s-seed{seed}.json"
            lines[name, omitted, seed] = remembered(file, measure, models[name], omitted, chosen.time_limit, seed)
        return outcome(middle([lines[name, omitted, seed] for seed in chosen.seeds]))

    for strategy, name in LEANING_ON.items():
        if name in models:
            rows.append([strategy, name, cell(name, "nothing"), cell(name, strategy)])
    results = [{"model": name, "without": omitted, **figures} for (name, omitted, _), figures in lines.items()]
    publish("ablation", table(["Strategy", "Model", "With it", "Without it"], rows), chosen.write, results)


if __name__ == "__main__":
    main()
