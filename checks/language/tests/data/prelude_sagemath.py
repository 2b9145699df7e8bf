"""Writes prelude_sagemath.tsv: calls of the prelude, each with the value that SageMath gives.

pip install passagemath-combinat
python checks/language/tests/data/prelude_sagemath.py > checks/language/tests/data/prelude_sagemath.tsv
"""

import sage.all__sagemath_combinat  # noqa: F401
from sage.combinat.dyck_word import DyckWords
from sage.combinat.parking_functions import ParkingFunctions
from sage.version import version


def integers(values):
    return tuple(int(value) for value in values)


def vector(path):
    return integers(entry + 1 for entry in path.to_area_sequence())


def main():
    print(f"# Computed by prelude_sagemath.py with SageMath (passagemath {version}).")
    for path in (path for n in range(1, 7) for path in DyckWords(n)):
        print(f"zeta({vector(path)})\t{vector(path.area_dinv_to_bounce_area_map())}")
    for path in DyckWords(5):
        print(f"zeta_inverse({vector(path)})\t{vector(path.bounce_area_to_area_dinv_map())}")
        print(f"reversal({vector(path)})\t{vector(path.reverse())}")
    for parking in ParkingFunctions(4):
        labels = integers(parking.to_labelling_permutation())
        print(f"ides({vector(parking)}, {labels})\t{integers(parking.ides())}")


if __name__ == "__main__":
    main()
