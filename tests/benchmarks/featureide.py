"""Sammy beside YASA on FeatureIDE's command line, judged by FeatureIDE's SampleTester, and the bridge's overhead.

Needs `make bridge` with FeatureIDE's library jars, the one for attributes too.
"""

import json
import os
import re
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median

from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, SAMMY, completed, options, remembered
from tests.benchmarks.results import publish, table
from tests.external import ROOT

FOLDER = OUT / "featureide"
DIST = ROOT / "java-bridge" / "dist"
JAVA = ["java", "-cp", os.pathsep.join([str(DIST / "sammy-featureide.jar"), str(DIST / "lib" / "*")])]
AUTOMOTIVE = "Automotive01.xml"
RESPELT = "BikeConfigurator.xml"  # No model has umlauts, so this one is given some.
SMALL = [
    "Server.uvl",
    "Pizzas.uvl",
    "CommandLineConfigurator.xml",
    "sandwich.uvl",
    RESPELT,
    "GPL-AHEAD.xml",
    "berkeleyDB1.xml",
    "axTLS.xml",
    "Violet.xml",
    "multicloud.uvl",
]
"""On these, YASA and SampleTester finish strength 3 within seconds."""
LARGER = [
    "TankWar-Antenna.xml",
    "BattleofTanks.xml",
    "generated_200-100-hidden.xml",
    "fiasco_17_10.uvl",
    "uClibc_Knueppel2017.xml",
    "E-Shop.xml",
    "toybox_2020-12-06_00-02-46.dimacs",
    "pc-richmond.uvl",
    "PcConfigurator.xml",
    "WaterlooGenerated.xml",
    "busybox-1_18_0.xml",
    "am31_sim.xml",
    AUTOMOTIVE,
]
MODELS = {1: SMALL, 2: SMALL + LARGER, 3: SMALL}  # by strength
OVERHEAD_ROUNDS = 7
CANCEL_MILLISECONDS = [20, 200, 500, 1000, 1500, 2000, 4000]


def timed(command):
    started = time.monotonic()
    done = completed(*command, SAMMY_PYTHON=sys.executable)
    return time.monotonic() - started, done


def genconfig(model, output, *flags, strength=2):
    return timed([*JAVA, "sammy.featureide.Main", "genconfig", "-t", str(strength), "-fm", model, "-o", output, *flags])


def size(sample):
    return len(sample.read_bytes().splitlines()) - 1


def with_umlauts(model):
    umlauts = str.maketrans("aouAOUs", "äöüÄÖÜß")
    names = r'(?<= name=")[^"]*|(?<=<var>)[^<]*'
    text = re.sub(
        names, lambda name: name[0] if "&" in name[0] else name[0].translate(umlauts), model.read_text("utf-8")
    )
    copy = FOLDER / f"{model.stem}-umlauts.xml"
    copy.write_text(text, "utf-8")
    return copy


def compare(model, seconds, strength):
    """A sample that SampleTester rejects ends the program."""
    output, line = FOLDER / "sample.csv", {}
    for name, flags in {
        "yasa": ["-a", "yasa"],
        "first": ["-a", "sammy", "-time", "0"],
        "sammy": ["-a", "sammy", "-time", str(seconds)],
    }.items():
        wall, done = genconfig(model, output, *flags, strength=strength)
        line |= {f"{name}_rows": size(output), f"{name}_seconds": round(wall, 2)}
    bound = re.search(r"at least ([\d,]+)", done.stderr.splitlines()[-1])
    line["bound"] = int(bound[1].replace(",", "")) if bound else line["sammy_rows"]
    _, check = timed([*JAVA, Path(__file__).with_name("featureide_check.java"), model, output, str(strength)])
    features, invalid, coverage = map(json.loads, check.stdout.split()[-3:])
    if invalid or coverage != 1.0:
        sys.exit(f"SampleTester rejects the sample of {model}: {invalid} invalid, coverage {coverage}")
    return {"features": features, **line}


def overhead(model):
    """The same first sample with and without Java, in turns."""
    output = FOLDER / "sample.csv"
    direct = [SAMMY, "sample", model, "--concrete", "all", "--time-limit", "0", "-o", output]
    return [
        (timed(direct)[0], genconfig(model, output, "-a", "sammy", "-time", "0")[0]) for _ in range(OVERHEAD_ROUNDS)
    ]


def cancel_times(model):
    _, done = timed([*JAVA, Path(__file__).with_name("featureide_cancel.java"), model, *map(str, CANCEL_MILLISECONDS)])
    return [float(seconds) for seconds in re.findall(r"returned after (\S+)", done.stdout)]


def summary(strength, lines):
    def ratio(key):
        return f"{geometric_mean(line[key] / line['yasa_rows'] for line in lines):.2f}"

    proven = sum(line["bound"] == line["sammy_rows"] for line in lines)
    slowest = [max(line[f"{name}_seconds"] for line in lines) for name in ("yasa", "first")]
    return [strength, len(lines), ratio("first_rows"), ratio("sammy_rows"), proven, *slowest]


def bridge(model):
    rounds = remembered(FOLDER / "overhead.json", overhead, model)
    extra, base = median(bridged - direct for direct, bridged in rounds), median(direct for direct, _ in rounds)
    waits = remembered(FOLDER / "cancel.json", cancel_times, model)
    return (
        f"On Automotive01, Java and the bridge add {extra:.1f} s to the {base:.1f} s of a first sample, in the median "
        f"of {len(rounds)} runs each.\nCancelled there at {len(waits)} moments of a run, the generator returns within "
        f"{max(waits):.2f} s."
    )


def main():
    chosen = options(__doc__, time_limit=5, seeds=False)
    FOLDER.mkdir(parents=True, exist_ok=True)
    models, rows, lines = sources.present(MODELS[2], sources.model, chosen.only), [], []
    if RESPELT in models:
        models[RESPELT] = with_umlauts(models[RESPELT])
    for strength, names in MODELS.items():
        own = []
        for name in filter(models.get, names):
            file = FOLDER / f"{name}-t{strength}-{chosen.time_limit:g}s.json"
            figures = remembered(file, compare, models[name], chosen.time_limit, strength)
            own.append({"model": name, "strength": strength, **figures})
        rows += [summary(strength, own)] if own else []
        lines += own
    sizes = ["First sample / YASA's", f"After {chosen.time_limit:g} s / YASA's"]
    text = table(["Strength", "Models", *sizes, "Proven", "Slowest YASA, s", "Slowest first sample, s"], rows)
    text += f"\n\n{bridge(models[AUTOMOTIVE])}" if AUTOMOTIVE in models else ""
    publish("featureide", text, chosen.write, lines)


if __name__ == "__main__":
    main()
