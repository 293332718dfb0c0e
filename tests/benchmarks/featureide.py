"""Sammy beside YASA on FeatureIDE's command line, judged by FeatureIDE's SampleTester, and the bridge's overhead.

    python -m tests.benchmarks.featureide [--seconds 5] [--out out/featureide] [--write]

Needs `make bridge` with FeatureIDE's library jars (the one for attributes too) and the reference models. Results are
kept in the output folder, so a second call goes on where the first stopped. All times are wall times of whole commands.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

from tests.external import ROOT, SHARED

PAGE = ROOT / "docs" / "featureide.md"
MARK = "<!-- measured -->"
DIST = ROOT / "java-bridge" / "dist"
JAVA = ["java", "-cp", os.pathsep.join([str(DIST / "sammy-featureide.jar"), str(DIST / "lib" / "*")])]
AUTOMOTIVE = "benchmark/models/Automotive01.xml"
RESPELT = "corpus/xml/BikeConfigurator.xml"  # No reference model has umlauts, so this one is given some.
MODELS = [
    "corpus/uvl/server/Server.uvl",
    "corpus/uvl/pizzas/Pizzas.uvl",
    "corpus/uvl/sandwich.uvl",
    "corpus/uvl/multicloud.uvl",
    "corpus/uvl/fiasco_17_10.uvl",
    "corpus/uvl/pc-richmond.uvl",
    "corpus/xml/CommandLineConfigurator.xml",
    RESPELT,
    "corpus/xml/GPL-AHEAD.xml",
    "corpus/xml/TankWar-Antenna.xml",
    "corpus/xml/generated_200-100-hidden.xml",
    "corpus/xml/uClibc_Knueppel2017.xml",
    "corpus/xml/PcConfigurator.xml",
    "benchmark/models/berkeleyDB1.xml",
    "benchmark/models/axTLS.xml",
    "benchmark/models/Violet.xml",
    "benchmark/models/BattleofTanks.xml",
    "benchmark/models/E-Shop.xml",
    "benchmark/models/toybox_2020-12-06_00-02-46.dimacs",
    "benchmark/models/WaterlooGenerated.xml",
    "benchmark/models/busybox-1_18_0.xml",
    "benchmark/models/am31_sim.xml",
    AUTOMOTIVE,
]
OVERHEAD_ROUNDS = 7
CANCEL_MILLISECONDS = [20, 200, 500, 1000, 2000, 4000, 8000]


def timed(command):
    started = time.monotonic()
    environment = os.environ | {"SAMMY_PYTHON": sys.executable}
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", env=environment)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return time.monotonic() - started, done


def genconfig(model, output, *flags, strength=2):
    return timed([*JAVA, "sammy.featureide.Main", "genconfig", "-t", str(strength), "-fm", model, "-o", output, *flags])


def size(sample):
    return len(sample.read_bytes().splitlines()) - 1


def with_umlauts(model, folder):
    umlauts = str.maketrans("aouAOUs", "äöüÄÖÜß")
    names = r'(?<= name=")[^"]*|(?<=<var>)[^<]*'
    text = re.sub(
        names, lambda name: name[0] if "&" in name[0] else name[0].translate(umlauts), model.read_text("utf-8")
    )
    copy = folder / f"{model.stem}-umlauts.xml"
    copy.write_text(text, "utf-8")
    return copy


def compare(model, seconds, folder, strength=2):
    output = folder / "sample.csv"
    row = {}
    for name, flags in {
        "yasa": ["-a", "yasa"],
        "first": ["-a", "sammy", "-time", "0"],
        "sammy": ["-a", "sammy", "-time", str(seconds)],
    }.items():
        wall, done = genconfig(model, output, *flags, strength=strength)
        row[name] = {"size": size(output), "seconds": wall}
    bound = re.search(r"at least ([\d,]+)", done.stderr.splitlines()[-1])
    row["bound"] = int(bound[1].replace(",", "")) if bound else row["sammy"]["size"]
    _, check = timed([*JAVA, Path(__file__).with_name("featureide_check.java"), model, output, str(strength)])
    row["features"], row["invalid"], row["coverage"] = map(json.loads, check.stdout.split()[-3:])
    return row


def overhead(model, folder):
    """The same first sample with and without Java, in turns."""
    output = folder / "sample.csv"
    sammy = Path(sys.executable).with_name("sammy")
    direct = [sammy, "sample", model, "--concrete", "all", "--time-limit", "0", "-o", output]
    return [
        (timed(direct)[0], genconfig(model, output, "-a", "sammy", "-time", "0")[0]) for _ in range(OVERHEAD_ROUNDS)
    ]


def cancel_times(model):
    _, done = timed([*JAVA, Path(__file__).with_name("featureide_cancel.java"), model, *map(str, CANCEL_MILLISECONDS)])
    return [float(seconds) for seconds in done.stdout.split()[-len(CANCEL_MILLISECONDS) :]]


def remembered(file, measure, *arguments):
    if not file.exists():
        draft = file.with_suffix(".part")
        draft.write_text(json.dumps(measure(*arguments)))
        draft.replace(file)
    return json.loads(file.read_text())


def report(seconds, folder):
    """Yields lines of Markdown as they are measured. A sample that SampleTester rejects ends the program."""
    yield f"| Model | Features | YASA | s | Sammy, first | s | Sammy, {seconds:g} s | s | Lower bound |"
    yield "|---" + "|--:" * 8 + "|"
    for name in MODELS:
        model = with_umlauts(SHARED / name, folder) if name == RESPELT else SHARED / name
        row = remembered(folder / f"{model.name}.json", compare, model, seconds, folder)
        if row["invalid"] or row["coverage"] != 1.0:
            sys.exit(f"SampleTester rejects the sample of {model.name}: {row}")
        runs = " | ".join(f"{row[run]['size']:,} | {row[run]['seconds']:.1f}" for run in ("yasa", "first", "sammy"))
        yield f"| {model.name} | {row['features']:,} | {runs} | {row['bound']:,} |"
    yield ""
    yield f"- `SampleTester` finds no invalid configuration, and coverage 1.0, in Sammy's {len(MODELS)} final samples."

    rounds = remembered(folder / "overhead.json", overhead, SHARED / AUTOMOTIVE, folder)
    extra = sorted(bridged - direct for direct, bridged in rounds)
    base = statistics.median(direct for direct, _ in rounds)
    yield f"- On Automotive01, the bridge adds {statistics.median(extra):.2f} s to the {base:.2f} s of `sammy sample`"
    yield f"  (medians of {len(rounds)} first samples each, taken in turns; {extra[0]:.2f} to {extra[-1]:.2f} s)."
    waits = remembered(folder / "cancel.json", cancel_times, SHARED / AUTOMOTIVE)
    yield f"- Cancelled there at {len(waits)} moments of a run, the generator returns within {max(waits):.2f} s."


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=5, help="Sammy's time limit")
    parser.add_argument("--out", type=Path, default=ROOT / "out" / "featureide")
    parser.add_argument("--write", action="store_true", help="put the results into docs/featureide.md")
    options = parser.parse_args()
    folder = options.out / f"{options.seconds:g}s"
    folder.mkdir(parents=True, exist_ok=True)

    lines = []
    for line in report(options.seconds, folder):
        print(line, flush=True)
        lines.append(line)
    if options.write:
        before, _, after = PAGE.read_text("utf-8").split(MARK)
        PAGE.write_text("\n\n".join([before + MARK, "\n".join(lines), MARK + after]), "utf-8")


if __name__ == "__main__":
    main()
