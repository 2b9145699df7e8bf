"""The package inside SageMath, against SageMath's own combinatorics."""

import pytest

import skeletal as sk

pytest.importorskip("sage.all__sagemath_combinat")

from sage.combinat.dyck_word import DyckWord, DyckWords  # noqa: E402
from sage.combinat.parking_functions import ParkingFunctions  # noqa: E402
from sage.combinat.q_analogues import qt_catalan_number  # noqa: E402
from sage.graphs.graph_generators import graphs  # noqa: E402
from sage.parallel.decorate import parallel  # noqa: E402
from sage.repl.interpreter import get_test_shell  # noqa: E402
from sage.rings.rational_field import QQ  # noqa: E402


@pytest.mark.parametrize("n", range(1, 7))
def test_families_and_statistics_are_sagemaths(n):
    words = {tuple(a + 1 for a in word.to_area_sequence()): word for word in DyckWords(n)}
    assert list(sk.members("Dyck()", n=n)) == sorted(words)
    statistics = sk.value("{g: (area(g) - n, dinv(g), bounce(g)) for g in Dyck()}", n=n)
    assert statistics == {g: (word.area(), word.dinv(), word.bounce()) for g, word in words.items()}
    parking = {tuple(value - 1 for value in function) for function in ParkingFunctions(n)}
    assert set(sk.members("SKF(n - 1)", n=n)) == parking


@pytest.mark.parametrize("n", range(2, 8))
def test_the_qt_catalan_polynomial_is_sagemaths(n):
    p = sk.value("sum(q**(area(g) - n) * t**dinv(g) for g in Dyck())", n=n)
    assert p._sage_() == qt_catalan_number(n)
    assert p == qt_catalan_number(n)
    assert sk.check("qt_catalan(n) == P", n=n, defs={"P": qt_catalan_number(n)})


def test_any_polynomial_converts():
    assert sk.value("qt_catalan(14)")._sage_()(1, 1) == 2674440
    laurent = (sk.q / sk.z + sk.t / 2)._sage_()
    assert laurent(4, 1, 2) == QQ(5) / 2
    assert sk.Polynomial(laurent) == sk.q / sk.z + sk.t / 2
    assert sk.value("sqrt(2) * q")._sage_()(1, 1) ** 2 == 2


def test_its_graphs_words_and_numbers_are_accepted():
    assert sk.graph(graphs.PetersenGraph()).spanning_trees == 2000
    assert sk.show(DyckWord([1, 1, 0, 1, 0, 0])).area_vector == (1, 2, 2)
    [row] = sk.table("2 * m", m=QQ(3) / 2, group=QQ)
    assert (row.value, row.group) == (3, "Q")


SOURCE = """
SHIFT = 1/3

def weight(g):
    return sum(g[i - 1]^2 * binomial(i + 1, 2) for i in [1..len(g)]) / 2 + (3 ^^ 1) + SHIFT
"""
COMPARISON = """
import skeletal as sk
values = sk.value("[weight(g) for g in Dyck()]", n=3, m=[1..1], defs=[weight])
expected = [weight([ZZ(a) for a in g]) for g in sk.members("Dyck()", n=3)]
"""


@pytest.mark.parametrize("is_attached", [False, True])
def test_a_preparsed_function(is_attached, tmp_path):
    (tmp_path / "weight.sage").write_text(SOURCE)
    shell = get_test_shell()
    shell.run_cell("from sage.all__sagemath_combinat import *")
    cell = f"attach({str(tmp_path / 'weight.sage')!r})" if is_attached else SOURCE
    shell.run_cell(cell, store_history=True)
    shell.run_cell(COMPARISON)
    values, expected = (shell.user_ns.pop(name) for name in ("values", "expected"))
    assert [QQ(value) for value in values] == expected


def test_parallel():
    assert sk.value("catalan(3)") == 5

    @parallel(2)
    def count(n):
        return sk.value("sum(1 for g in Dyck())", n=n)

    assert sorted(value for _, value in count([3, 4, 5])) == [5, 14, 42]
