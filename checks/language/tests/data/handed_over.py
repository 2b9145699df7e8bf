"""Each function of g alone hands some Dyck vector of height 3 to the plain evaluator, for the reason in its docstring."""

from functools import cache

SHARED = [1, 2]


def overflow(g):
    """outgrows 64 bits"""
    return 2**62 * g[1] // 3


def least_integer(g):
    """outgrows 64 bits"""
    return (-(2**62) * g[1]) // -1


def bad_index(g):
    """there is an error"""
    return g[g[2]]


def division_by_zero(g):
    """there is an error"""
    return 1 % (g[1] - 1)


def none_in_arithmetic(g):
    """there is an error"""
    return {1: 2}.get(g[1]) + 1


def unbound(g):
    """has no value"""
    if g[1] == 1:
        x = 1
    return x


def two_types(g):
    """do not mix"""
    return g if g[1] == 1 else 0


def truth_or_number(g):
    """sometimes a truth value"""
    return g[1] == 1 or g[2] - 1


def mixed_list(g):
    """holds a number and a tuple"""
    return [g[0], g]


def tree(g):
    """nest"""
    value = ()
    for _ in range(9 * g[1]):
        value = (value,)
    return value


def a_list_in_itself(g):
    """holds"""
    values = [g[0]]
    values.append(values)
    return len(values)


def changes_a_constant(g):
    """top-level value"""
    SHARED[0] = g[1]


@cache
def cached_list(j):
    return [j]


def changes_a_cached_result(g):
    """cached result"""
    cached_list(g[1]).append(1)


def fails(g):
    """assertion"""
    assert g[2] < 3, "too high"


def descend(j):
    return j and descend(j - 1) + 1


def deep_recursion(g):
    """there is an error"""
    return descend(450 * g[2])


def much_memory(g):
    """memory runs short"""
    wide = (0, 0, 0, 0, 0, 0, 0, 0)
    return len([wide + wide + wide + wide] * (270_000 * (g[2] == 3)))


def a_dict_grows_in_its_loop(g):
    """there is an error"""
    table = {1: 1}
    for key in table:
        table[g[1]] = key


def an_iterator_twice(g):
    """more than one place"""
    entries = iter(g)
    return next(entries), next(entries)


def late_binding(g):
    """holds a function"""
    return [f() for f in [lambda: x for x in g]]


def a_closure_from_an_earlier_turn(g):
    """has no value"""
    earlier = None
    total = 0
    for entry in g:
        later = (lambda x: lambda: x)(entry)
        total += earlier() if earlier is not None else 0
        earlier = later
    return total


def a_shared_list_is_yielded(g):
    """share something that changes"""
    chosen = []

    def extend(row):
        if row == len(g):
            yield chosen
        else:
            chosen.append(g[row])
            yield from extend(row + 1)
            chosen.pop()

    return [tuple(found) for found in extend(0)]


def zip_sees_a_change(g):
    """share something that changes"""
    shift = total = 0
    for x, y in zip(g, (entry + shift for entry in g)):
        shift += x
        total += y
    return total


def irrational(g):
    """no form in machine integers"""
    return g[1] * sqrt(2)
