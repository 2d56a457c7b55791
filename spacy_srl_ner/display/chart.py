"""A chart as an SVG file for a report: bars, or lines where the groups are years or dates."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from html import escape
from math import ceil, floor, log10

from rich.cells import cell_len

from .controls import without_controls
from .labels import shortened

# Okabe and Ito's palette, which colour-blind readers can tell apart. After it, lines get dashes.
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7f7f7f")
_DASHES = ("none", "7 3", "2 3")
_INK, _GRID = "#1b2330", "#dde2ea"
_PLOT_WIDTH, _PLOT_HEIGHT, _TOP, _MARGIN = 520, 300, 64, 16  # pixels
_CHARACTER, _LINE, _BAR = 7, 18, 16
_LONGEST_LABEL = 44  # characters
_MOST_BARS, _MOST_DOTS = 400, 30
_TIME = re.compile(r"(\d{4})(?:-(0[1-9]|1[0-2])(?:-(\d\d))?)?")

Series = Mapping[str, Sequence[float]]  # by label, a value for each group


def draw_chart(series: Series, groups: Sequence[str], title: str, unit: str) -> str:
    """With a single group named "", the bars have no legend."""
    if not series:
        raise ValueError("No row is left to draw.")
    times = [time for group in groups if (time := _time(group)) is not None]
    if len(times) == len(groups) > 2:
        width, height, parts = _lines(series, groups, times)
    elif len(series) * len(groups) > _MOST_BARS:
        raise ValueError(
            f"{len(series):,} values in {len(groups):,} groups are too many bars. Lower --top, or "
            "choose groups with --where."
        )
    else:
        width, height, parts = _bars(series, groups)
    width = max(width, 2 * _MARGIN + max(1.25 * _width(title), _width(unit)))
    return without_controls(
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:.0f}" '
        f'height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}" font-size="12" '
        f'font-family="Helvetica, Arial, sans-serif" fill="{_INK}">\n<title>{escape(title)}</title>'
        '\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + _text(_MARGIN, 22, title, 'font-size="15" font-weight="bold"')
        + _text(_MARGIN, 42, unit, 'fill="#5d6877"')
        + "".join(parts)
        + "</svg>\n"
    )


def _bars(series: Series, groups: Sequence[str]) -> tuple[float, float, list[str]]:
    left = 2 * _MARGIN + max(_width(_short(label)) for label in series)
    highest = max(map(max, series.values())) or 1
    parts, y = [], float(_TOP)
    for label, values in series.items():
        parts.append(
            _text(left - 8, y + _BAR * len(values) / 2, _short(label), 'text-anchor="end"')
        )
        for number, (group, value) in enumerate(zip(groups, values, strict=True)):
            size, about = _PLOT_WIDTH * value / highest, f"{label} {group}".strip()
            parts.append(
                f'<rect class="bar" x="{left:.0f}" y="{y + 1:.0f}" width="{size:.1f}" '
                f'height="{_BAR - 2}" {_fill(number)}><title>{escape(about)}: {_number(value)}'
                f"</title></rect>\n{_text(left + size + 5, y + _BAR / 2, _number(value))}"
            )
            y += _BAR
        y += _BAR / 2
    right = left + _PLOT_WIDTH + _width(_number(highest)) + _MARGIN
    for number, group in enumerate(groups if any(groups) else ()):
        row = _TOP + _LINE * number
        parts.append(
            f'<rect x="{right:.0f}" y="{row + 2}" width="12" height="12" {_fill(number)}/>'
        )
        parts.append(_text(right + 18, row + 8, _short(group)))
    legend = 18 + max(_width(_short(group)) for group in groups) if any(groups) else 0
    return right + legend + _MARGIN, max(y, _TOP + _LINE * len(groups)) + _MARGIN, parts


def _lines(
    series: Series, groups: Sequence[str], times: Sequence[float]
) -> tuple[float, float, list[str]]:
    ticks = _ticks(max(map(max, series.values())) or 1)
    left, bottom = 2 * _MARGIN + max(_width(_number(t)) for t in ticks), _TOP + _PLOT_HEIGHT
    right, first, last = left + _PLOT_WIDTH, min(times), max(times)
    xs = [left + _PLOT_WIDTH * (time - first) / (last - first or 1) for time in times]
    parts = []
    for tick in ticks:
        y = bottom - _PLOT_HEIGHT * tick / ticks[-1]
        parts.append(f'<path d="M{left:.0f},{y:.0f}H{right:.0f}" stroke="{_GRID}"/>\n')
        parts.append(_text(left - 8, y, _number(tick), 'text-anchor="end"'))
    for x, group in _spaced(xs, groups):
        parts.append(f'<path d="M{x:.0f},{bottom}v5" stroke="{_INK}"/>')
        parts.append(_text(x, bottom + _MARGIN, group, 'text-anchor="middle"'))
    for number, (label, values) in enumerate(series.items()):
        round_, place = divmod(number, len(_COLORS))
        dashes = _DASHES[round_ % len(_DASHES)]
        stroke = f'stroke="{_COLORS[place]}" stroke-dasharray="{dashes}" stroke-width="2"'
        points = [
            (x, bottom - _PLOT_HEIGHT * v / ticks[-1]) for x, v in zip(xs, values, strict=True)
        ]
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        parts.append(
            f'<polyline points="{line}" fill="none" {stroke}>'
            f"<title>{escape(label)}</title></polyline>\n"
        )
        parts += (
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{_COLORS[place]}">'
            f"<title>{escape(label)} {escape(group)}: {_number(value)}</title></circle>\n"
            for (x, y), group, value in zip(points, groups, values, strict=True)
            if len(points) <= _MOST_DOTS
        )
        row = _TOP + _LINE * number
        parts.append(f'<path d="M{right + 24:.0f},{row}h22" {stroke}/>')
        parts.append(_text(right + 52, row, _short(label)))
    width = right + 52 + max(_width(_short(label)) for label in series) + _MARGIN
    return width, max(bottom + _MARGIN, _TOP + _LINE * len(series)) + _MARGIN, parts


def _time(group: str) -> float | None:
    """In days."""
    if not (match := _TIME.fullmatch(group)):
        return None
    year, month, day = (max(int(part or 1), 1) for part in match.groups())
    return date(year, month, 1).toordinal() + day


def _ticks(highest: float) -> list[float]:
    """Round numbers from 0, the last of them not below `highest`."""
    power = 10 ** floor(log10(highest / 5))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power * 5 >= highest)
    return [step * number for number in range(ceil(highest / step) + 1)]


def _spaced(xs: Sequence[float], labels: Sequence[str]) -> Iterator[tuple[float, str]]:
    free = float("-inf")
    for x, label in zip(xs, labels, strict=True):
        if x >= free:
            yield x, label
            free = x + _width(label) + _MARGIN


def _fill(number: int) -> str:
    round_, place = divmod(number, len(_COLORS))
    return f'fill="{_COLORS[place]}" fill-opacity="{1 / (1 + round_):.2f}"'


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    # Word processors ignore dominant-baseline, so the text is lowered by hand.
    return f'<text x="{x:.0f}" y="{y + 4:.0f}" {attributes}>{escape(text)}</text>\n'


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _width(text: str) -> float:
    wider = 0.2 * sum(map(str.isupper, text)) + 0.5 * sum(map(text.count, "MWmw@%"))
    return _CHARACTER * (cell_len(text) + wider)


def _short(label: str) -> str:
    return shortened(" ".join(label.split()), _LONGEST_LABEL)
