"""usage: scipy_solve.py superlu|lapack GENERATOR.mtx WEIGHTS

Solves x Q = 0 with x[0] = 1, and prints the seconds that the solver took.
"""

import sys
import time

import numpy
import scipy.io
import scipy.linalg.lapack
import scipy.sparse.linalg


def main(method: str, generator: str, weights: str) -> None:
    transposed = scipy.io.mmread(generator).T.tocsc()
    system, right = transposed[1:, 1:], -transposed[1:, 0].toarray().ravel()
    if method == "lapack":
        # The first call starts the threads, and the second may overwrite its matrix.
        # So only the factorisation and the solve are timed.
        dense = system.toarray(order="F")
        scipy.linalg.lapack.dgesv(dense, right)
        started = time.perf_counter()
        solution = scipy.linalg.lapack.dgesv(dense, right, overwrite_a=True)[2]
    else:
        started = time.perf_counter()
        solution = scipy.sparse.linalg.spsolve(system, right, use_umfpack=False)
    print(time.perf_counter() - started)
    numpy.concatenate(([1.0], solution)).tofile(weights)


if __name__ == "__main__":
    main(*sys.argv[1:])
