"""Writes algebra.json, the values that SageMath gives for the polynomials.

pip install passagemath-combinat passagemath-graphs passagemath-modules passagemath-singular
python core/tests/data/algebra.py > core/tests/data/algebra.json
"""

import json

import sage.all__sagemath_combinat
import sage.all__sagemath_graphs  # noqa: F401
from sage.combinat.q_analogues import q_binomial, q_factorial, q_int
from sage.combinat.sf.sf import SymmetricFunctions
from sage.graphs.graph import Graph
from sage.graphs.graph_generators import graphs
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.version import version

QT = PolynomialRing(QQ, "q,t")
Q = PolynomialRing(QQ, "q")
LAURENT = LaurentPolynomialRing(QQ, "q")
SYMMETRIC = SymmetricFunctions(QT.fraction_field())


def terms(polynomial):
    """[power of q, power of t, coefficient] for each term."""
    return sorted([int(i), int(j), int(c)] for (i, j), c in QT(polynomial).dict().items())


def terms_in_q(polynomial):
    return sorted([int(i), 0, int(c)] for i, c in LAURENT(polynomial).dict().items())


def nabla(n, m):
    """The Schur expansion of the m-th power of nabla on e_n."""
    return SYMMETRIC.s()(SYMMETRIC.e()[n].nabla(power=m))


def tutte(graph):
    graph = graph.relabel(inplace=False)
    edges = [[int(u), int(v)] for u, v in graph.edges(labels=False, sort=True)]
    polynomial = graph.tutte_polynomial()(*QT.gens())
    return {"vertices": graph.order(), "edges": edges, "terms": terms(polynomial)}


def values():
    q = LAURENT.gen()
    small = [
        graph
        for size in range(2, 6)
        for graph in graphs(size, property=lambda _: True)
        if graph.is_connected()
    ]
    thick = Graph(
        [(0, 1)] * 3 + [(1, 2)] * 2 + [(0, 2), (2, 3), (2, 3), (1, 3), (3, 4), (3, 4)],
        multiedges=True,
    )
    larger = [thick, graphs.CompleteGraph(7), graphs.PetersenGraph(), graphs.Grid2dGraph(3, 4)]
    return {
        "credit": f"Computed by algebra.py with SageMath (passagemath {version}).",
        "q_integer": [[j, terms_in_q(q_int(j, q))] for j in range(-4, 6)],
        "q_factorial": [[j, terms_in_q(q_factorial(j))] for j in range(8)],
        "q_binomial": [
            [i, j, terms_in_q(q_binomial(i, j, q))] for i in range(-5, 6) for j in range(5)
        ],
        "cyclotomic": [
            [j, terms_in_q(Q.cyclotomic_polynomial(j))] for j in [*range(1, 37), 105, 210]
        ],
        "higher_qt_catalan": [
            [n, m, terms(nabla(n, m).coefficient([1] * n))]
            for n in range(1, 6)
            for m in range(1, 5)
        ],
        "nabla": [
            [n, [[list(map(int, shape)), terms(c)] for shape, c in sorted(nabla(n, 1))]]
            for n in range(1, 6)
        ],
        "tutte": [tutte(graph) for graph in small + larger],
    }


if __name__ == "__main__":
    lines = [
        f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}"
        for key, value in values().items()
    ]
    print("{\n" + ",\n".join(lines) + "\n}")
