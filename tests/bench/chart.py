#!/usr/bin/env python3
"""Draws size against speed as an SVG, from the output of `bench_levels --tsv`.

usage: bench_levels --tsv --levels 1,2,3,6,9 FILE... | chart.py > chart.svg
"""

import csv
import math
import sys
from collections import defaultdict, namedtuple
from html import escape
from statistics import geometric_mean

WIDTH, HEIGHT = 880, 430
TOP, BOTTOM = 92, 374
PANELS = (("Compression", "encode", 62, 452), ("Decompression", "decode", 478, 868))
FONT_SIZE = 12
INK, FAINT, GRID = "#1f2328", "#59636e", "#e4e7eb"
FIGURES = ("ratio", "encode MB/s", "decode MB/s")
OURS = "huffstream"
COLOURS = {OURS: "#0b63c5", "zstd": "#c2570c", "gzip": "#2b7d3c", "xz": "#8250df", "lz4": "#59636e"}

Point = namedtuple("Point", "family level ratio encode decode")
Box = namedtuple("Box", "left top right bottom")


def read_points(lines):
    """Returns each codec's geometric means, and the number of files."""
    rows = defaultdict(list)
    for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        rows[row["codec"]].append([float(row[key]) for key in FIGURES])
    if not rows:
        raise ValueError("no rows")
    points = []
    for codec, figures in rows.items():
        family, level = codec.rsplit("-", 1)
        points.append(Point(family, int(level), *map(geometric_mean, zip(*figures))))
    return sorted(points), max(map(len, rows.values()))


def text(x, y, words, anchor="middle", colour=FAINT, extra=""):
    return (f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}"{extra}>'
            f"{escape(words)}</text>")


def grid_line(x1, y1, x2, y2):
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" stroke="{GRID}"/>'


def overlap(a, b):
    width = min(a.right, b.right) - max(a.left, b.left)
    height = min(a.bottom, b.bottom) - max(a.top, b.top)
    return max(width, 0) * max(height, 0)


def boxes_along(path):
    """Small boxes that cover a line, so that labels keep off it."""
    for (x1, y1), (x2, y2) in zip(path, path[1:]):
        steps = int(math.hypot(x2 - x1, y2 - y1) / 3) + 1
        for step in range(steps):
            x, y = x1 + (x2 - x1) * step / steps, y1 + (y2 - y1) * step / steps
            yield Box(x - 1.5, y - 1.5, x + 1.5, y + 1.5)


def place_label(x, y, words, taken, panel):
    """Returns the box beside (x, y) that covers least of what is drawn already."""
    half_width, half_height = 0.3 * FONT_SIZE * len(words), FONT_SIZE / 2
    boxes = []
    for gap in (6, 12):
        for across, down in ((1, -1), (0, -1), (1, 0), (-1, 0), (0, 1), (-1, 1), (-1, -1), (1, 1)):
            reach = gap * (0.6 if across and down else 1)
            cx, cy = x + across * (half_width + reach), y + down * (half_height + reach)
            boxes.append(Box(cx - half_width, cy - half_height, cx + half_width, cy + half_height))

    def clutter(box):
        outside = overlap(box, box) - overlap(box, panel)
        return round(outside + sum(overlap(box, other) for other in taken))

    return min(boxes, key=clutter)


def draw_axes(title, panel, to_x, to_y, speeds, ratios):
    yield text(panel.left, TOP - 12, title, "start", INK, ' font-size="14" font-weight="bold"')
    yield text((panel.left + panel.right) / 2, BOTTOM + 40, "Speed in MB/s (logarithmic)")
    for ratio in ratios:
        yield grid_line(panel.left, to_y(ratio), panel.right, to_y(ratio))
    for speed in speeds:
        if panel.left + 10 <= to_x(speed) <= panel.right - 18:
            yield grid_line(to_x(speed), TOP, to_x(speed), BOTTOM)
            yield text(to_x(speed), BOTTOM + 18, f"{speed:,}")


def draw_points(places, panel):
    """`places` maps each point to its position. A line joins the levels of a family."""
    taken = [Box(x - 5, y - 5, x + 5, y + 5) for x, y in places.values()]
    for family, colour in COLOURS.items():
        path = [place for point, place in places.items() if point.family == family]
        if len(path) > 1:
            corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in path)
            taken.extend(boxes_along(path))
            yield (f'<polyline points="{corners}" fill="none" stroke="{colour}" '
                   'stroke-opacity="0.35" stroke-width="2"/>')
    for point, (x, y) in places.items():
        colour = COLOURS[point.family]
        words = f"-{point.level}" if point.family == OURS else f"{point.family} -{point.level}"
        box = place_label(x, y, words, taken, panel)
        taken.append(box)
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="{colour}" stroke="#fff"/>'
        yield text((box.left + box.right) / 2, box.bottom - 2, words, colour=colour,
                   extra=' font-weight="bold"' if point.family == OURS else "")


def draw_panel(points, title, direction, panel, ratios, to_y):
    logs = [math.log10(getattr(point, direction)) for point in points]
    margin = 0.1 * max(max(logs) - min(logs), 1)
    low, high = min(logs) - margin, max(logs) + margin

    def to_x(speed):
        return panel.left + (math.log10(speed) - low) / (high - low) * (panel.right - panel.left)

    steps = (1,) if high - low > 3 else (1, 3)
    speeds = [step * 10**power for power in range(6) for step in steps]
    yield from draw_axes(title, panel, to_x, to_y, speeds, ratios)
    places = {point: (to_x(getattr(point, direction)), to_y(point.ratio)) for point in points}
    yield from draw_points(places, panel)


def draw(points, file_count):
    highest = 1.06 * max(point.ratio for point in points)
    round_numbers = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
    step = next(number for number in round_numbers if highest <= 9 * number)
    ratios = range(0, math.ceil(highest / step) * step + 1, step)

    def to_y(ratio):
        return BOTTOM - ratio / ratios[-1] * (BOTTOM - TOP)

    yield (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" '
           f'font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" role="img">')
    yield "<title>Compression ratio against speed</title>"
    yield f'<rect width="{WIDTH}" height="{HEIGHT}" rx="6" fill="#fff"/>'
    yield text(16, 28, "huffstream's levels beside other compressors", "start", COLOURS[OURS],
               ' font-size="17" font-weight="bold"')
    yield text(16, 48, f"Geometric means over {file_count} files, on one thread. "
               "Higher is smaller; further right is faster.", "start")
    yield text(-(TOP + BOTTOM) / 2, 22, "Compression ratio", extra=' transform="rotate(-90)"')
    for ratio in ratios:
        yield text(PANELS[0][2] - 8, to_y(ratio) + 4, f"{ratio}×", "end")
    for title, direction, left, right in PANELS:
        yield from draw_panel(points, title, direction, Box(left, TOP, right, BOTTOM), ratios, to_y)
    yield "</svg>"


def main():
    if len(sys.argv) > 1:
        sys.exit(__doc__)
    try:
        points, file_count = read_points(sys.stdin)
    except (KeyError, TypeError, ValueError) as problem:
        sys.exit(f"chart.py: the input is not from bench_levels --tsv: {problem}")
    sys.stdout.reconfigure(encoding="utf-8")
    print("\n".join(draw(points, file_count)))


if __name__ == "__main__":
    main()
