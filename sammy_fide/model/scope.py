"""The user's choice of what to cover. It becomes a narrower formula, so solver and verifier need not know of it."""

from collections.abc import Iterator
from dataclasses import dataclass

CONCRETE_RULES = ("declared", "leaves", "all")
OPTIONS = ("cover", "ignore", "assume", "rule")


@dataclass(frozen=True)
class Scope:
    """Names, shell patterns and rules as they were given, with any `@FILE` already read. No `cover` means all."""

    concrete: str = "declared"
    cover: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    rule: tuple[str, ...] = ()

    @property
    def narrows(self) -> bool:
        return any(getattr(self, option) for option in OPTIONS)

    def as_json(self) -> dict[str, str | list[str]]:
        """Only what differs from the default, so that a run without choices is recorded as it always was."""
        rule = {} if self.concrete == Scope.concrete else {"concrete": self.concrete}
        return rule | {option: list(getattr(self, option)) for option in OPTIONS if getattr(self, option)}

    def flags(self) -> Iterator[tuple[str, tuple[str, ...]]]:
        """The flags of the command line that are set, each with its values."""
        for option, value in self.as_json().items():
            yield f"--{option}", (value,) if isinstance(value, str) else tuple(value)


DEFAULT_SCOPE = Scope()
