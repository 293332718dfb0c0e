"""What Java asks for, as named fields."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_type_hints

from sammy_fide import Formula, Sample
from sammy_fide.gateway import wire
from sammy_fide.gateway.origin import Origin


@dataclass(frozen=True)
class Order:
    """A field that Java does not send has its default, and 0 or an empty string stands for what was not asked for.

    Attributes:
        names, clauses, concrete: FeatureIDE's CNF, as `wire.decode_formula` takes it.
        given: Rows, as `wire.decode_rows` takes them.
        use: What becomes of the given rows. `resume` and `extend` are those of `sample`, and `insist` is `extend`
            that refuses an invalid row instead of repairing it. With `update`, they are the plan of `update`.
        deadline: On the clock of `time.monotonic`. Java sends the milliseconds that are left.
        origin: The file that the CNF was made from.
        labels: What messages call the given rows.
        page, title: Where to write the HTML report, and its heading.
        report: The JSON report, which a search writes and a check reads.
    """

    names: Sequence[str]
    clauses: str
    concrete: str
    given: str = ""
    use: str = "extend"
    max_size: int = 0
    deadline: float = 0.0
    workers: int = 0
    seed: int = 0
    origin: Origin | None = None
    strength: int = 2
    labels: Sequence[str] = ()
    page: str = ""
    title: str = ""
    report: str = ""

    @classmethod
    def decode(cls, fields: Mapping[str, str]) -> "Order":
        """A new field of type `str`, `int` or `Sequence[str]` needs nothing here."""
        decoders: dict[object, Any] = {
            str: str,
            int: int,
            Sequence[str]: wire.decode_texts,
            float: lambda milliseconds: time.monotonic() + int(milliseconds) / 1000,
            Origin | None: lambda origin: wire.decode_origin(origin, wire.decode_texts(fields["names"])),
        }
        types = get_type_hints(cls)
        return cls(**{name: decoders[types[name]](value) for name, value in fields.items()})

    def cnf(self) -> Formula:
        """The model as FeatureIDE has it."""
        return wire.decode_formula(self.names, self.clauses, self.concrete)

    def rows(self) -> Sample | None:
        return wire.decode_rows(self.given, self.names, self.labels) if self.given else None
