"""usage: log_reduction.py ARRIVAL_STAGES SERVICE_STAGES SERVERS LOAD.

Finds G and R of Ek/Em/c by logarithmic reduction in doubles. Prints the seconds that took, and the decay rate of the levels.
"""

import itertools
import sys
import time

import numpy
from numpy.typing import NDArray

Matrix = NDArray[numpy.float64]


def blocks(arrival_stages: int, stages: int, servers: int, load: float) -> tuple[Matrix, Matrix, Matrix]:
    states = list(itertools.combinations_with_replacement(range(stages), servers))
    index = {state: place for place, state in enumerate(states)}
    moves, restarts = numpy.zeros((2, len(states), len(states)))
    for state, server in itertools.product(states, range(servers)):
        after = tuple(sorted(state[:server] + ((state[server] + 1) % stages,) + state[server + 1:]))
        (restarts if state[server] == stages - 1 else moves)[index[state], index[after]] += stages
    rate = arrival_stages * load * servers
    hidden = rate * numpy.eye(arrival_stages, k=1)
    arrivals = rate * numpy.eye(arrival_stages, k=1 - arrival_stages)
    among_servers, among_arrivals = numpy.eye(len(states)), numpy.eye(arrival_stages)
    local = numpy.kron(hidden, among_servers) + numpy.kron(among_arrivals, moves)
    local -= (rate + stages * servers) * numpy.eye(len(local))
    return numpy.kron(arrivals, among_servers), local, numpy.kron(among_arrivals, restarts)


def rate_matrix(up: Matrix, local: Matrix, down: Matrix) -> Matrix:
    stay = numpy.linalg.inv(-local)
    rise, fall = stay @ up, stay @ down
    passage, path = fall.copy(), rise.copy()
    while path.sum(axis=1).max() > 1e-15:
        stay = numpy.linalg.inv(numpy.eye(len(up)) - rise @ fall - fall @ rise)
        rise, fall = stay @ (rise @ rise), stay @ (fall @ fall)
        passage += path @ fall
        path = path @ rise
    return numpy.asarray(up @ numpy.linalg.inv(-local - up @ passage))


def main(arrival_stages: str, stages: str, servers: str, load: str) -> None:
    chain = blocks(int(arrival_stages), int(stages), int(servers), float(load))
    seconds = []
    for _ in range(5 if len(chain[0]) < 1000 else 1):
        started = time.perf_counter()
        rate = rate_matrix(*chain)
        seconds.append(time.perf_counter() - started)
    row = numpy.ones(len(rate))
    for _ in range(500):
        row = row / row.sum() @ rate
    print(min(seconds), row.sum())


if __name__ == "__main__":
    main(*sys.argv[1:])
