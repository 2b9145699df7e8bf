"""Five more statistics of a Dyck vector, which were written after the native route had been tuned."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache


def tableau_shape(g: tuple[int, ...]) -> int:
    """Insert the entries by Robinson, Schensted and Knuth, and weigh the shape by its rows."""
    rows: list[list[int]] = []
    for entry in g:
        for row in rows:
            place = next((i for i, other in enumerate(row) if other > entry), None)
            if place is None:
                row.append(entry)
                break
            row[place], entry = entry, row[place]
        else:
            rows.append([entry])
    return sum(i * len(row) for i, row in enumerate(rows))


def diameter(g: tuple[int, ...]) -> int:
    """The longest walk between two vertices of the path's plane tree."""
    children = defaultdict(list)
    last = {0: 0}
    for vertex, depth in enumerate(g, start=1):
        children[last[depth - 1]].append(vertex)
        last[depth] = vertex
    best = 0

    def height(vertex: int) -> int:
        nonlocal best
        heights = sorted((height(child) + 1 for child in children[vertex]), reverse=True)
        best = max(best, sum(heights[:2]))
        return heights[0] if heights else 0

    height(0)
    return best


def distinct_factors(g: tuple[int, ...]) -> int:
    """The different stretches of three rows, up to a shift."""
    return len({(b - a, c - b) for a, b, c in zip(g, g[1:], g[2:])})


def greedy_colours(g: tuple[int, ...]) -> int:
    """The colours that the rows take in turn, where two rows that attack each other must differ."""

    def attackers(row: int) -> Iterator[int]:
        for earlier in range(row):
            if g[earlier] - g[row] in (0, 1):
                yield earlier

    colours: list[int] = []
    for row in range(len(g)):
        used = 0
        for earlier in attackers(row):
            used |= colours[earlier]
        colours.append(~used & (used + 1))
    return max(colours).bit_length()


def paths_below(g: tuple[int, ...]) -> int:
    """The Dyck paths that lie weakly below this one."""

    @cache
    def ways(row: int, previous: int) -> int:
        if row == len(g):
            return 1
        return sum(ways(row + 1, entry) for entry in range(1, min(previous + 1, g[row]) + 1))

    return ways(0, 0)
