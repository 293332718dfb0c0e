"""The arguments and flags that several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from sammy_fide.cli import STARTED
from sammy_fide.cli.terminal import say
from sammy_fide.formats import table

if TYPE_CHECKING:
    from sammy_fide.model.scope import Scope
    from sammy_fide.solver.task import Task

SAMPLE_FORMATS = table.written(table.SAMPLES)
SampleFormat = StrEnum("SampleFormat", list(SAMPLE_FORMATS))  # type: ignore[misc]
FOLDER_HELP = (
    f"{table.in_words((name for name, format in SAMPLE_FORMATS.items() if format.is_folder), 'and')} write a folder, "
    "one file a configuration."
)
STRENGTH_HELP = "Cover the choices of every N features, from 1 to 6: 2 is pairs, 3 is triples."
SAMPLE_HELP = f"{table.titles(table.SAMPLES)}; or a folder."

Model = Annotated[
    Path,
    Argument(metavar="MODEL", help=f"{table.titles(table.MODELS)}; also as .gz, .xz or .zip, or - for standard input."),
]
Strength = Annotated[int, Option("--strength", "-t", metavar="N", help=STRENGTH_HELP)]
Texts = list[str] | None


@dataclass
class ScopeFlags:
    """What to cover. The fields are named like the library's keywords."""

    concrete: Annotated[
        Literal["declared", "leaves", "all"],
        Option(help="The features whose choices count: the non-abstract ones, the leaves, or all."),
    ] = "declared"
    cover: Annotated[
        Texts,
        Option(metavar="PATTERN", help="Cover only these features: a name, a shell pattern or @FILE. Repeatable."),
    ] = None
    ignore: Annotated[Texts, Option(metavar="PATTERN", help="Do not cover these features; like --cover.")] = None
    assume: Annotated[
        Texts,
        Option(metavar="[!]NAME", help="Select this feature in every configuration, or with ! in none. Repeatable."),
    ] = None
    rule: Annotated[
        Texts,
        Option("--rule", metavar="RULE", help="Add a constraint in UVL's syntax, such as '!(A & B)'. Repeatable."),
    ] = None

    def keywords(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def checked(self) -> "Scope":
        from sammy_fide._api.arguments import checked_scope

        return checked_scope(**self.keywords())


@dataclass
class SearchFlags:
    """The reports and the limits of a search."""

    report: Annotated[
        Path | None, Option(metavar="FILE.json", help="Write the figures and the proof of the lower bound.")
    ] = None
    html: Annotated[Path | None, Option(metavar="FILE", help="Write a report to read in a browser.")] = None
    strength: Strength = 2
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Wall time for the whole command; 0 for the first sample only.  [default: 60]"),
    ] = None
    work_limit: Annotated[
        float | None,
        Option(
            metavar="UNITS",
            help="End by counted work on one core, so that the run repeats exactly. A unit is about a second.",
        ),
    ] = None
    workers: Annotated[int | None, Option(metavar="N", min=1, help="Cores to use.  [default: all]")] = None
    seed: Annotated[int, Option(metavar="N", help="Seed of the random choices.")] = 0
    max_size: Annotated[
        int | None, Option(metavar="N", min=1, help="Cover as many interactions as N configurations can.")
    ] = None

    def checked(self) -> "Task":
        from sammy_fide._api.sampling import checked_task

        if self.work_limit is not None and (self.time_limit is not None or (self.workers or 1) > 1):
            say("warning: --work-limit uses one core and no clock, so --time-limit and --workers have no effect")
        seconds = 60 if self.time_limit is None else self.time_limit
        return checked_task(STARTED, self.strength, seconds, self.work_limit, self.workers, self.seed, self.max_size)


def with_shared_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each parameter that is one of these dataclasses as its fields, and give the command the object."""
    groups, shown = {}, list[inspect.Parameter]()
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(group := parameter.annotation) and isinstance(group, type):
            groups[parameter.name] = group, list(fields := inspect.signature(group).parameters)
            shown += fields.values()
        else:
            shown.append(parameter)

    @wraps(command)
    def run(**given: Any) -> None:
        made = {name: group(*map(given.pop, fields)) for name, (group, fields) in groups.items()}
        command(**given, **made)

    shown = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in shown]
    run.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in shown}
    return run
