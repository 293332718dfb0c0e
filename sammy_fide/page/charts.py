"""Line charts as inline SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

Point = tuple[float, float]

_WIDTH, _HEIGHT = 520, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 500, 14, 226  # the plot within the picture


@dataclass(frozen=True)
class Axis:
    """From zero to `end`. Ticks are at least `finest` apart."""

    label: str
    end: float
    finest: float = 1
    unit: str = ""

    def ticks(self) -> Iterator[tuple[float, str]]:
        power = 10 ** math.floor(math.log10(self.end / 6))
        step = max(self.finest, next(power * k for k in (1, 2, 5, 10) if power * k >= self.end / 6))
        for index in range(int(self.end / step + 1e-9) + 1):
            yield index * step, f"{index * step:,.10g}{self.unit}"


def line_chart(description: str, x: Axis, y: Axis, lines: Mapping[str, Sequence[Point]]) -> str:
    """`lines` maps CSS classes to their points. Each line ends in a dot."""

    def across(value: float) -> str:
        return f"{_LEFT + (_RIGHT - _LEFT) * value / x.end:.1f}"

    def up(value: float) -> str:
        return f"{_BOTTOM - (_BOTTOM - _TOP) * value / y.end:.1f}"

    parts = [f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(description)}">']
    for value, text in y.ticks():
        parts.append(f'<path class="grid" d="M{_LEFT} {up(value)}H{_RIGHT}"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{up(value)}" dy="4" text-anchor="end">{text}</text>')
    for value, text in x.ticks():
        parts.append(f'<path class="grid" d="M{across(value)} {_BOTTOM}v5"/>')
        parts.append(f'<text x="{across(value)}" y="{_BOTTOM + 19}" text-anchor="middle">{text}</text>')
    parts.append(f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 5}" text-anchor="middle">{escape(x.label)}</text>')
    for style, points in lines.items():
        path = " ".join(f"{across(a)},{up(b)}" for a, b in points)
        parts.append(f'<polyline class="{style}" points="{path}"/>')
        parts.append(f'<circle class="{style}" cx="{across(points[-1][0])}" cy="{up(points[-1][1])}" r="3.5"/>')
    return "".join([*parts, "</svg>"])


def staircase(points: Sequence[Point]) -> list[Point]:
    """Each value holds until the next point."""
    steps = [points[0]]
    for x, y in points[1:]:
        steps += [(x, steps[-1][1]), (x, y)]
    return steps
