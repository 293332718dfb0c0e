"""Labels for the new rows of a plan."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from sammy_fide.formats.run_files import folded

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})([^0-9]*)", re.DOTALL)
_LONGEST = 200  # characters of a label that is searched for a number


def fresh_labels(labels: Sequence[str], used: Iterable[str], suffix: str = "") -> Iterator[str]:
    """Labels that go on from the plan's own, as MW-107 does from MW-106, or else `new-1` and so on with the suffix.

    Their numbers are above those of all `used` labels, so that a gap left by a retired row stays one.
    """
    taken = [*labels, *used]
    parts = [found.groups() for label in taken if len(label) <= _LONGEST and (found := _NUMBERED.fullmatch(label))]
    own = set(labels)
    shapes = Counter((start, end) for start, n, end in parts if start + n + end in own and end.endswith(suffix))
    (start, end), times = shapes.most_common(1)[0] if shapes else (("", ""), 0)
    if not times or (start and sum((own[0], own[2]) == (start, end) for own in parts) < 2):  # "v2" alone is no series
        start, end = ("new-" if labels else ""), suffix
    numbers = [digits for before, digits, after in parts if (before, after) == (start, end)]
    width = min(map(len, numbers), default=1)
    known = set(map(folded, taken))
    series = (f"{start}{number:0{width}}{end}" for number in count(max(map(int, numbers), default=0) + 1))
    return (label for label in series if folded(label) not in known)
