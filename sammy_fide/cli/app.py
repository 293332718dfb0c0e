"""The commands and their flags."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import sammy_fide
from sammy_fide.cli import flags
from sammy_fide.cli.flags import Model, SampleFormat, ScopeFlags, SearchFlags, Strength
from sammy_fide.cli.terminal import StatusLine, show
from sammy_fide.formats import table

app = typer.Typer(
    help="Smallest pairwise and t-wise samples of feature models, with a proof of how close to the minimum they are.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _input(path: Path, *others: Path | None) -> Path:
    """The path of an input, where - is standard input. `others` are the command's other inputs."""
    from sammy_fide.formats.run_files import STANDARD_INPUT

    if path == Path("-") and path in others:
        raise typer.BadParameter("only one file can come from standard input")
    return Path(STANDARD_INPUT) if path == Path("-") else path


def _command(summary: str, *examples: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """`summary` stands in the list of commands, which would otherwise cut a docstring short."""
    lines = "".join(f"\n  sammy {example}" for example in examples)
    epilog = f"\b\nExample{'s' * (len(examples) > 1)}:{lines}"  # \b keeps the lines
    return lambda command: app.command(short_help=summary, epilog=epilog)(flags.with_shared_flags(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        show(f"sammy-fide {sammy_fide.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@_command(
    "Find a smallest sample that covers every pair.",
    "sample model.uvl -o plan.csv --report plan.json --html plan.html",
    "sample model.uvl -t 3 --extend plan.csv -o triples.csv",
)
def sample(
    model: Model,
    *,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help="Write the sample here, not to stdout.")
    ] = None,
    format: Annotated[SampleFormat | None, Option(help=f"{flags.FOLDER_HELP}  [default: csv; json for *.json]")] = None,
    search: SearchFlags,
    scope: ScopeFlags,
    extend: Annotated[
        Path | None, Option(metavar="SAMPLE", help="Keep these configurations and add as few as possible.")
    ] = None,
    resume: Annotated[
        Path | None, Option(metavar="SAMPLE", help="Start from this sample and improve it freely.")
    ] = None,
) -> None:
    """Cover every feasible pair, or triple and so on, with few configurations."""
    from sammy_fide.cli.outputs import Outputs
    from sammy_fide.cli.sampling import run_sample
    from sammy_fide.formats.run_files import RunFiles

    if extend and resume:
        raise typer.BadParameter("give --extend or --resume, not both")
    task, given = search.checked(), extend or resume
    chosen = table.default_sample_format(output) if format is None else format.value
    outputs = Outputs(None if output == Path("-") else output, chosen, search.report, search.html)
    with RunFiles() as files:
        start = given and _input(given)
        status = run_sample(_input(model, given), outputs, files, task, scope.checked(), start, bool(extend))
    raise typer.Exit(status)


@_command(
    "Bring a plan up to date with its model.",
    "update model.uvl plan.csv -o next.csv",
    "update model.uvl plan.csv --retire -o plan.csv",
)
def update(
    model: Model,
    plan: Annotated[Path, Argument(metavar="PLAN", help="A table or a folder of the products that were built.")],
    *,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="OUT", help="Write the new plan here, which may be PLAN itself.")
    ] = None,
    rename: Annotated[
        flags.Texts, Option(metavar="OLD=NEW", help="The plan's feature OLD is the model's NEW. Repeatable.")
    ] = None,
    retire: Annotated[
        bool, Option("--retire", help="Let rows go, to stay within a quarter above a fresh plan, or within --max-size.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print what became of each row as one JSON object.")] = False,
    format: Annotated[SampleFormat | None, Option(help=f"{flags.FOLDER_HELP}  [default: that of PLAN]")] = None,
    search: SearchFlags,
    scope: ScopeFlags,
) -> None:
    """Make a plan valid and complete for today's model, with few products to build anew. Labels and notes stay."""
    from sammy_fide.cli.updating import UpdateFlags, run_update

    own = UpdateFlags(None if output == Path("-") else output, format and format.value, rename or [], retire, as_json)
    raise typer.Exit(run_update(_input(model, plan), _input(plan), own, search, scope))


@_command(
    "Check a sample and the proof of its bound.",
    "verify model.uvl plan.csv --report plan.json",
    "verify model.uvl plan.csv --min-coverage 95 --missing missing.csv",
)
def verify(
    model: Model,
    sample: Annotated[Path, Argument(metavar="SAMPLE", help=flags.SAMPLE_HELP)],
    *,
    report: Annotated[
        Path | None, Option(metavar="FILE.json", help="Also check this report's figures and certificate.")
    ] = None,
    strength: Annotated[
        int | None,
        Option("--strength", "-t", metavar="N", help=f"{flags.STRENGTH_HELP}  [default: the report's, or 2]"),
    ] = None,
    min_coverage: Annotated[
        float | None, Option(metavar="PERCENT", help="Accept a valid sample that covers this share.  [default: 100]")
    ] = None,
    missing: Annotated[
        Path | None, Option(metavar="FILE.csv", help="List the feasible interactions that are not covered.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the verdict as one JSON object.")] = False,
    scope: ScopeFlags,
) -> None:
    """Check that a sample is valid and covers every feasible interaction."""
    from sammy_fide._api.checking import Check
    from sammy_fide.cli.verifying import run_verify

    check = Check(_input(model, sample), _input(sample), report, strength, min_coverage, missing)
    raise typer.Exit(run_verify(check, scope.checked, as_json))


@_command("Count a model's features and feasible pairs.", "info model.uvl")
def info(
    model: Model,
    *,
    as_json: Annotated[bool, Option("--json", help="Print the counts as one JSON object.")] = False,
    strength: Strength = 2,
    scope: ScopeFlags,
) -> None:
    """Count features, core and dead ones, and feasible interactions."""
    from sammy_fide.wording import interaction_noun, listed

    with StatusLine("analysing"):
        found = sammy_fide.info(_input(model), strength=strength, **scope.keywords())
    names = {"features": found.features, "concrete": found.concrete, "core": found.core, "dead": found.dead}
    if as_json:
        counts = {key: len(features) for key, features in names.items()}
        show(json.dumps(counts | {"feasible_interactions": found.feasible_interactions}))
        return
    width = len(f"{max(found.feasible_interactions, len(found.features)):,}")
    label = f"feasible {interaction_noun(strength)}s"
    for key, features in names.items():
        examples = listed(features) if key in ("core", "dead") else ""
        show(f"{key:<{len(label)}}  {len(features):>{width},}  {examples}".rstrip())
    show(f"{label}  {found.feasible_interactions:>{width},}")


@_command(
    "Write a model or a sample in another format.", "convert model.uvl model.xml", "convert plan.csv products --to xml"
)
def convert(
    source: Annotated[Path, Argument(metavar="IN", help="A model or a sample; its content tells the format.")],
    target: Annotated[Path, Argument(metavar="OUT", help="The file or folder to write.")],
    to: Annotated[
        str | None,
        Option(
            metavar="FORMAT",
            help=f"For a model: {table.in_words(table.written(table.MODELS))}. "
            f"For a sample: {table.in_words(flags.SAMPLE_FORMATS)}.  [default: the suffix of OUT]",
        ),
    ] = None,
    model: Annotated[
        Path | None, Option("--model", metavar="MODEL", help="The sample's model, to tell its features from notes.")
    ] = None,
) -> None:
    """Write a model or a sample in another format."""
    with StatusLine("converting"):
        sammy_fide.convert(_input(source), target, to=to, model=model and _input(model, source))


@_command("Sample many models.", "batch models -o samples --time-limit 30")
def batch(
    models: Annotated[
        list[Path], Argument(metavar="MODEL_OR_FOLDER...", help="Models, and folders to search for them.")
    ],
    *,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FOLDER", help="Where samples, reports and summary.csv go.")
    ],
    strength: Strength = 2,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="Wall time for each model.")] = 60,
    scope: ScopeFlags,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler, not on the local cores.")
    ] = None,
) -> None:
    """Sample many models. Run it again to go on where it stopped."""
    from sammy_fide.cli.batches import run_batch

    raise typer.Exit(
        run_batch(models, output, strength, time_limit=time_limit, scheduler=scheduler, **scope.keywords())
    )


@app.command(hidden=True)
def gateway() -> None:
    """Serve the Java bridge, which starts this command itself."""
    from sammy_fide.cli import signals
    from sammy_fide.gateway.server import main

    signals.uninstall()
    main()
