"""The cost of a small call, and the rate of ``members``, beside plain Python in the same run.

Run it with a release build of the package installed: ``python -I checks/python/benchmark.py``.
"""

import statistics
import time
from collections.abc import Callable, Iterable, Iterator

import skeletal as sk

CALLS = 2000
HEIGHT = 14
REPEATS = 3


def last_entry(g: tuple[int, ...]) -> int:
    return g[-1]


def dyck_vectors(n: int, start: tuple[int, ...] = (1,)) -> Iterator[tuple[int, ...]]:
    if len(start) == n:
        yield start
        return
    for entry in range(1, start[-1] + 2):
        yield from dyck_vectors(n, (*start, entry))


def time_call(name: str, call: Callable[[], object]) -> None:
    seconds = []
    start_of_cpu = time.process_time()
    for _ in range(CALLS):
        start = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - start)
    cpu = (time.process_time() - start_of_cpu) / CALLS
    print(
        f"{name:<34}{statistics.median(seconds) * 1e3:7.3f} ms (median){cpu * 1e3:9.3f} ms of CPU"
    )


def time_listing(name: str, listing: Callable[[], Iterable[object]]) -> None:
    rates = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        start_of_cpu = time.process_time()
        count = 0
        for _member in listing():
            count += 1
        cpu = time.process_time() - start_of_cpu
        rates.append((count / (time.perf_counter() - start) / 1e6, count / cpu / 1e6))
    rate, cpu_rate = max(rates)
    print(f"{name:<34}{rate:7.2f} million a second{cpu_rate:7.2f} million a second of CPU")


def main() -> None:
    polynomial = "sum(q**area(g) * t**dinv(g) for g in SKV(1))"
    own = "sum(last_entry(g) for g in Dyck())"
    time_call("value: catalan(n), n = 10", lambda: sk.value("catalan(n)", n=10))
    time_call("value: a q,t sum, n = 4", lambda: sk.value(polynomial, n=4))
    time_call("value: your function, n = 4", lambda: sk.value(own, n=4, defs=[last_entry]))
    time_listing(f"members: Dyck(), n = {HEIGHT}", lambda: sk.members("Dyck()", n=HEIGHT))
    time_listing(f"members: SKV(1), n = {HEIGHT}", lambda: sk.members("SKV(1)", n=HEIGHT))
    time_listing("a generator in Python, Dyck()", lambda: dyck_vectors(HEIGHT))


if __name__ == "__main__":
    main()
