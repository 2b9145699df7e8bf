"""Chip-firing with slope m = a/n on the complete graph, with each vertex's total rounded down.

This is one reading of the abstract of arXiv:2603.15451. The sink is joined to each vertex by one edge.
"""

from collections.abc import Sequence
from itertools import combinations


def is_stable(chips: Sequence[int], a: int, k: int) -> bool:
    """No vertex is in debt, and no set of up to k + 1 vertices can fire."""
    n = len(chips)
    if min(chips) < 0:
        return False
    for size in range(1, k + 2):
        cost = (n - size) * a // n + 1
        # The vertices of a set all pay the same, so it can fire if each of them can pay.
        if sum(count >= cost for count in chips) >= size:
            return False
    return True


def borrowed(chips: Sequence[int], borrowers: Sequence[int], a: int) -> list[int]:
    n = len(chips)
    gain = (n - len(borrowers)) * a // n + 1
    loss = len(borrowers) * a // n
    return [chips[v] + gain if v in borrowers else chips[v] - loss for v in range(n)]


def is_rounded_skeletal(chips: Sequence[int], a: int, k: int) -> bool:
    """It is stable, and no borrowing leaves it so."""
    n = len(chips)
    if not is_stable(chips, a, k):
        return False
    for size in range(1, n + 1):
        for borrowers in combinations(range(n), size):
            if is_stable(borrowed(chips, borrowers, a), a, k):
                return False
    return True
