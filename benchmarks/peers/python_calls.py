"""usage: python_calls.py small | large GENERATOR.mtx. Prints the seconds of markovsolver and of SciPy, and the former's bound."""

import sys
import timeit
from collections.abc import Callable

import markovsolver
import numpy
import scipy.io
import scipy.linalg
import scipy.sparse.linalg


def best(call: Callable[[], object], calls: int, repeats: int) -> float:
    return min(timeit.repeat(call, number=calls, repeat=repeats)) / calls


def small() -> tuple[float, float, float]:
    rates = numpy.random.default_rng(1).random((10, 10))
    generator = rates - numpy.diag(rates.sum(axis=1))

    def by_scipy() -> object:
        weights = numpy.append(1, scipy.linalg.solve(generator[1:, 1:].T, -generator[0, 1:]))
        return weights / weights.sum()

    own = best(lambda: markovsolver.stationary(generator).probabilities, 2000, 7)
    return own, best(by_scipy, 2000, 7), markovsolver.stationary(generator).relative_error_bound


def large(path: str) -> tuple[float, float, float]:
    generator = scipy.io.mmread(path).tocsr()
    own = best(lambda: markovsolver.stationary(generator).log10_probabilities, 1, 5)
    transposed = generator.T.tocsc()
    system, right = transposed[1:, 1:], -transposed[1:, 0].toarray().ravel()
    peer = best(lambda: scipy.sparse.linalg.spsolve(system, right, use_umfpack=False), 1, 1)
    return own, peer, markovsolver.stationary(generator).relative_error_bound


if __name__ == "__main__":
    print(*(small() if sys.argv[1] == "small" else large(sys.argv[2])))
