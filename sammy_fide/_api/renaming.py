"""Match a sample to a model whose exporter has changed the prefix of every name, as from ENABLE_ to CONFIG_."""

from collections import Counter
from collections.abc import Collection, Sequence


def changed_prefix(old: Sequence[str], new: Collection[str]) -> tuple[str, str, list[str]] | None:
    """The old prefix, the new one, and the old names with the new prefix, if most of those are new names."""
    before, after = _usual_prefix(old), _usual_prefix(new)
    renamed = [after + name.removeprefix(before) if name.startswith(before) else name for name in old]
    if len(set(renamed)) == len(old) and 2 * sum(name in new for name in renamed) > len(old):
        return before, after, renamed
    return None


def _usual_prefix(names: Collection[str]) -> str:
    """What most names start with, up to and including an underscore. It may be empty."""
    prefix, count = Counter(name[: name.find("_") + 1] for name in names).most_common(1)[0]
    return prefix if 2 * count > len(names) else ""
