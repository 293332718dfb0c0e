"""The commands and their flags."""

import json
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import sammy_fide
from sammy_fide.cli import STARTED
from sammy_fide.cli.terminal import StatusLine, say, show
from sammy_fide.formats import table

app = typer.Typer(
    help="Smallest pairwise and t-wise samples of feature models, with a proof of how close to the minimum they are.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


_SAMPLE_FORMATS = table.written(table.SAMPLES)
SampleFormat = StrEnum("SampleFormat", list(_SAMPLE_FORMATS))  # type: ignore[misc]
_FORMAT_HELP = (
    f"{table.in_words((name for name, format in _SAMPLE_FORMATS.items() if format.is_folder), 'and')} write a folder, "
    "one file a configuration.  [default: csv; json for *.json]"
)

_STRENGTH_HELP = "Cover the choices of every N features, from 1 to 6: 2 is pairs, 3 is triples."

ModelArgument = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL",
        help=f"{table.titles(table.MODELS)}; also as .gz, .xz or .zip, or - for standard input.",
    ),
]
StrengthOption = Annotated[int, typer.Option("--strength", "-t", metavar="N", help=_STRENGTH_HELP)]
ConcreteOption = Annotated[
    Literal["declared", "leaves", "all"],
    typer.Option(help="The features whose choices count: the non-abstract ones, the leaves, or all."),
]
CoverOption = Annotated[
    list[str] | None,
    typer.Option(metavar="PATTERN", help="Cover only these features: a name, a shell pattern or @FILE. Repeatable."),
]
IgnoreOption = Annotated[
    list[str] | None, typer.Option(metavar="PATTERN", help="Do not cover these features; like --cover.")
]
AssumeOption = Annotated[
    list[str] | None,
    typer.Option(metavar="[!]NAME", help="Select this feature in every configuration, or with ! in none. Repeatable."),
]


def _scope(
    concrete: str, cover: list[str] | None, ignore: list[str] | None, assume: list[str] | None
) -> dict[str, Any]:
    """The keywords that say in the library what to cover."""
    return {"concrete": concrete, "cover": cover or (), "ignore": ignore or (), "assume": assume or ()}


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
    return app.command(short_help=summary, epilog=epilog)


def _show_version(wanted: bool) -> None:
    if wanted:
        show(f"sammy-fide {sammy_fide.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    pass


@_command(
    "Find a smallest sample that covers every pair.",
    "sample model.uvl -o plan.csv --report plan.json --html plan.html",
    "sample model.uvl -t 3 --extend plan.csv -o triples.csv",
)
def sample(
    model: ModelArgument,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write the sample here, not to stdout.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Write the figures and the proof of the lower bound.")
    ] = None,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report to read in a browser.")] = None,
    strength: StrengthOption = 2,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help="Wall time for the whole command; 0 for the first sample only.  [default: 60]"
        ),
    ] = None,
    work_limit: Annotated[
        float | None,
        typer.Option(
            metavar="UNITS",
            help="End by counted work on one core, so that the run repeats exactly. A unit is about a second.",
        ),
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, help="Cores to use.  [default: all]")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random choices.")] = 0,
    concrete: ConcreteOption = "declared",
    cover: CoverOption = None,
    ignore: IgnoreOption = None,
    assume: AssumeOption = None,
    format: Annotated[SampleFormat | None, typer.Option(help=_FORMAT_HELP)] = None,
    extend: Annotated[
        Path | None, typer.Option(metavar="SAMPLE", help="Keep these configurations and add as few as possible.")
    ] = None,
    resume: Annotated[
        Path | None, typer.Option(metavar="SAMPLE", help="Start from this sample and improve it freely.")
    ] = None,
    max_size: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cover as many interactions as N configurations can.")
    ] = None,
) -> None:
    """Cover every feasible pair, or triple and so on, with few configurations."""
    from sammy_fide._api.arguments import checked_scope
    from sammy_fide._api.sampling import checked_task
    from sammy_fide.cli.outputs import Outputs
    from sammy_fide.cli.sampling import run_sample
    from sammy_fide.formats.run_files import RunFiles

    if extend and resume:
        raise typer.BadParameter("give --extend or --resume, not both")
    if work_limit is not None and (time_limit is not None or (workers or 1) > 1):
        say("warning: --work-limit uses one core and no clock, so --time-limit and --workers have no effect")
    format = format or SampleFormat(table.default_sample_format(output))
    task = checked_task(
        STARTED, strength, 60 if time_limit is None else time_limit, work_limit, workers, seed, max_size
    )
    outputs, given = Outputs(None if output == Path("-") else output, format.value, report, html), extend or resume
    with RunFiles() as files:
        scope = checked_scope(**_scope(concrete, cover, ignore, assume))
        status = run_sample(_input(model, given), outputs, files, task, scope, given and _input(given), bool(extend))
    raise typer.Exit(status)


@_command("Check a sample and the proof of its bound.", "verify model.uvl plan.csv --report plan.json")
def verify(
    model: ModelArgument,
    sample: Annotated[Path, typer.Argument(metavar="SAMPLE", help=f"{table.titles(table.SAMPLES)}; or a folder.")],
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Also check this report's figures and certificate.")
    ] = None,
    strength: Annotated[
        int | None,
        typer.Option("--strength", "-t", metavar="N", help=f"{_STRENGTH_HELP}  [default: the report's, or 2]"),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as one JSON object.")] = False,
    concrete: ConcreteOption = "declared",
    cover: CoverOption = None,
    ignore: IgnoreOption = None,
    assume: AssumeOption = None,
) -> None:
    """Check that a sample is valid and covers every feasible interaction."""
    from sammy_fide._api.arguments import checked_scope
    from sammy_fide.cli.verifying import run_verify

    scope = checked_scope(**_scope(concrete, cover, ignore, assume))
    raise typer.Exit(run_verify(_input(model, sample), _input(sample), report, strength, scope, as_json))


@_command("Count a model's features and feasible pairs.", "info model.uvl")
def info(
    model: ModelArgument,
    as_json: Annotated[bool, typer.Option("--json", help="Print the counts as one JSON object.")] = False,
    strength: StrengthOption = 2,
    concrete: ConcreteOption = "declared",
    cover: CoverOption = None,
    ignore: IgnoreOption = None,
    assume: AssumeOption = None,
) -> None:
    """Count features, core and dead ones, and feasible interactions."""
    from sammy_fide.wording import interaction_noun, listed

    with StatusLine("analysing"):
        found = sammy_fide.info(_input(model), strength=strength, **_scope(concrete, cover, ignore, assume))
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
    source: Annotated[Path, typer.Argument(metavar="IN", help="A model or a sample; its content tells the format.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The file or folder to write.")],
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help=f"For a model: {table.in_words(table.written(table.MODELS))}. "
            f"For a sample: {table.in_words(_SAMPLE_FORMATS)}.  [default: the suffix of OUT]",
        ),
    ] = None,
) -> None:
    """Write a model or a sample in another format."""
    with StatusLine("converting"):
        sammy_fide.convert(_input(source), target, to=to)


@_command("Sample many models.", "batch models -o samples --time-limit 30")
def batch(
    models: Annotated[
        list[Path], typer.Argument(metavar="MODEL_OR_FOLDER...", help="Models, and folders to search for them.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where samples, reports and summary.csv go.")
    ],
    strength: StrengthOption = 2,
    time_limit: Annotated[float, typer.Option(metavar="SECONDS", help="Wall time for each model.")] = 60,
    concrete: ConcreteOption = "declared",
    cover: CoverOption = None,
    ignore: IgnoreOption = None,
    assume: AssumeOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, not on the local cores.")
    ] = None,
) -> None:
    """Sample many models. Run it again to go on where it stopped."""
    from sammy_fide.cli.batches import run_batch

    scope = _scope(concrete, cover, ignore, assume)
    raise typer.Exit(run_batch(models, output, strength, time_limit=time_limit, scheduler=scheduler, **scope))


@app.command(hidden=True)
def gateway() -> None:
    """Serve the Java bridge, which starts this command itself."""
    from sammy_fide.cli import signals
    from sammy_fide.gateway.server import main

    signals.uninstall()
    main()
