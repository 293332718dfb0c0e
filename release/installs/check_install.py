"""Install the last commit outside the checkout, from its archive and from a git URL, and use each installation.

    python release/installs/check_install.py [MODEL]

These are the two ways to install from source. The first goes through the source archive, which shows that the archive
is complete. This compiles the kernels twice and downloads the dependencies, so it is not part of `make test`.
"""

import os
import subprocess
import sys
import tarfile
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def run(folder: Path, *command: str | Path) -> None:
    print("$", *command, flush=True)
    subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=True)


def installed(folder: Path, requirement: str | Path) -> Path:
    """The folder of commands of a new environment that has only this requirement."""
    venv.create(folder, with_pip=True)
    commands = folder / ("Scripts" if sys.platform == "win32" else "bin")
    run(folder, commands / "python", "-m", "pip", "install", "--quiet", requirement)
    return commands


def build_wheel(scratch: Path) -> Path:
    run(scratch, "git", "clone", "--quiet", ROOT, "clone")
    run(
        scratch, installed(scratch / "tools", "build") / "python", "-m", "build", "--quiet", "--outdir", "dist", "clone"
    )
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=scratch / "clone", encoding="utf-8").split("\0")
    with tarfile.open(next(scratch.glob("dist/*.tar.gz"))) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    if missing := {name for name in tracked if name and not Path(name).name.startswith(".git")} - packed:
        sys.exit(f"the source archive lacks {sorted(missing)}")
    return next(scratch.glob("dist/*.whl"))


def use(commands: Path, model: Path) -> None:
    sammy, folder = commands / "sammy", commands.parent
    run(folder, sammy, "sample", model, "-o", "s.csv", "--report", "r.json", "--html", "r.html", "--time-limit", "10")
    run(folder, sammy, "verify", model, "s.csv", "--report", "r.json")
    run(folder, sammy, "batch", ROOT / "sample-models", "-o", "batch", "--time-limit", "2")


def main() -> None:
    model = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else ROOT / "sample-models" / "bicycle.xml"
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        use(installed(scratch / "from-wheel", build_wheel(scratch)), model)
        use(installed(scratch / "from-git", f"git+{ROOT.as_uri()}"), model)
    print("Both installations work.")


if __name__ == "__main__":
    main()
