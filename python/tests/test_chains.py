import gc
import math
import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
import time
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import markovsolver as ms

EXAMPLES = Path(__file__).parents[2] / "examples"
MACHINE = np.array([[-0.01, 0.01, 0], [0.5, -0.52, 0.02], [0.1, 0, -0.1]])
STEADY = [Fraction(260, 266), Fraction(5, 266), Fraction(1, 266)]


def queue(size, down):
    """M/M/1/K with arrivals at rate 1."""
    rates = sp.diags([np.full(size - 1, down), np.ones(size - 1)], [-1, 1])
    return (rates - sp.diags(np.asarray(rates.sum(axis=1)).ravel())).tocsr()


def within(found, truth, bound):
    return abs(Fraction(found) / truth - 1) <= bound


@pytest.mark.parametrize("form", [
    np.array, np.asfortranarray, np.ndarray.tolist, pd.DataFrame, sp.csr_matrix, sp.csc_matrix, sp.coo_matrix, sp.lil_matrix,
    lambda matrix: np.repeat(matrix, 2, axis=1)[:, ::2], lambda matrix: (matrix * 100).round().astype(int),
    lambda matrix: matrix.astype(">f8"),
])
def test_every_form_of_a_matrix_gives_the_distribution_within_its_bound(form):
    found = ms.stationary(form(MACHINE))
    assert 0 < found.relative_error_bound < 1e-14
    assert all(within(share, truth, found.relative_error_bound) for share, truth in zip(found.probabilities, STEADY))


def test_fractions_and_digits():
    assert ms.stationary(MACHINE, exact=True).vector.precise == STEADY
    assert within(ms.stationary(MACHINE, digits=50).vector.precise[2], STEADY[2], 1e-49)


def test_a_frame_is_aligned_by_its_names():
    frame = pd.DataFrame([[0.1, 0.9], [0.5, 0.5]], index=["<dry>", "wet, cold"], columns=["wet, cold", "<dry>"])
    found = ms.stationary(frame)
    assert found["<dry>"] == pytest.approx(5 / 6, rel=1e-15)
    assert list(found.to_pandas().index) == ["<dry>", "wet, cold"]
    assert "&lt;dry&gt;" in found._repr_html_()
    assert ms.passage(frame, "wet, cold").mean_time[0] == pytest.approx(10, rel=1e-14)
    with pytest.raises(ValueError, match="same states"):
        ms.stationary(frame.rename(columns={"<dry>": "other"}))


def test_numbers_that_name_states_are_not_indices():
    frame = pd.DataFrame(MACHINE, index=[2, 0, 1], columns=[2, 0, 1])
    assert ms.passage(frame, 1).mean_time[0] == pytest.approx(2650, rel=1e-14)


def test_underflow_is_never_silent():
    found = ms.stationary(queue(1000, 10))
    with pytest.warns(ms.RangeWarning, match="692 of the values"):
        assert found.probabilities[-1] == 0
    assert found.log10_probabilities[-1] == pytest.approx(math.log10(0.9) - 999, abs=1e-12)
    with pytest.warns(ms.RangeWarning):
        assert ms.passage(queue(1000, 10), 999).mean_time[0] == math.inf


def test_passage():
    found = ms.passage(MACHINE, [False, False, True], variance=True, exact=True)
    assert found.mean_time.precise == [2650, 2550, 0]
    assert ms.passage(MACHINE, 2, avoid=0).probability[1] == pytest.approx(1 / 26, rel=1e-14)
    law = ms.passage([[-2, 2], [0, 0]], 1, initial=0, times=[50, 1], quantiles=0.5)
    assert float(law.survival[0]) == pytest.approx(math.exp(-100), rel=1e-9, abs=0)
    assert float(law.quantiles[0]) == pytest.approx(math.log(2) / 2, rel=1e-9)


def test_transient_takes_times_in_any_order():
    flip = [[-1, 1], [1, -1]]
    course = ms.transient(flip, {0: 1}, [2, 0.5, math.inf])
    assert course.probabilities[:, 0] == pytest.approx([(1 + math.exp(-2 * t)) / 2 for t in course.times], rel=1e-9)
    assert course.to_pandas().shape == (6, 3)
    assert ms.transient(flip, [0.5, 0.5], 3).probabilities == pytest.approx([0.5, 0.5])


def test_classes_and_a_start():
    ruin = [[1, 0, 0], [0.25, 0, 0.75], [0, 0, 1]]
    assert sorted(each.states for each in ms.classify(ruin, states="abc").classes if each.is_closed) == [["a"], ["c"]]
    assert ms.classify([[0, 1], [1, 0]]).classes[0].period == 2
    assert list(ms.stationary(ruin, 1)) == [0.25, 0, 0.75]
    with pytest.raises(ms.InvalidChainError, match="2 closed classes"):
        ms.stationary(ruin)


def test_files_and_properties():
    assert ms.stationary(EXAMPLES / "weather.csv")["Sunny"] == pytest.approx(51 / 110, rel=1e-15)
    model = EXAMPLES / "mm1k.sm"
    assert ms.check(model, 'S=? [ "full" ]', constants={"K": 1}, exact=True)[0].value == Fraction(9, 19)
    found = ms.check(model, property_file=EXAMPLES / "mm1k.props", constants={"K": 1})["blocking"].value
    assert within(found, Fraction(9, 19), found.relative_error_bound)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy, copy.absolute_error_bound) == (found, found.absolute_error_bound) and isinstance(found, Decimal)


def corrupt(**parts):
    matrix = sp.csr_matrix(MACHINE)
    for name, (index, value) in parts.items():
        getattr(matrix, name)[index] = value
    return matrix


@pytest.mark.parametrize("chain, options, fault, message", [
    ([[0, 2], [3, 0]], {}, ms.ChainFormatError, "add kind='ctmc'"),
    (MACHINE.T, {}, ms.ChainFormatError, "add transpose=True"),
    ([[1, math.nan], [0, 1]], {}, ms.ChainFormatError, "Row 0, column 1 is NaN"),
    ([[1, 0, 0]], {}, ValueError, "square"),
    (np.zeros((0, 0)), {}, ms.ChainFormatError, "0 rows"),
    (MACHINE * 1j, {}, TypeError, "real numbers"),
    (corrupt(indices=(1, 10**9)), {}, ms.ChainFormatError, "column 1000000000"),
    (corrupt(indptr=(1, -5)), {}, ms.ChainFormatError, "must rise"),
    ("no such file.csv", {}, FileNotFoundError, "no such file"),
    (MACHINE, {"threads": 0}, ValueError, "Threads"),
    (MACHINE, {"metod": "dense"}, ValueError, "no option 'metod'"),
    (MACHINE, {"method": "fast"}, ValueError, "one of auto"),
    (MACHINE, {"method": "iterative", "tolerance": 1e-30}, ms.AccuracyError, "tolerance"),
    (queue(10**5, 2), {"max_memory": 1000}, ms.LimitExceededError, "max_memory"),
])
def test_faults_become_exceptions(chain, options, fault, message):
    with pytest.raises(fault, match=message):
        ms.stationary(chain, **options)


def test_calls_leak_nothing():
    def resident():
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()

    matrix = queue(20_000, 1.001)
    sizes = []
    for _ in range(2):
        for _ in range(500):
            ms.stationary(matrix)
        sizes.append(resident())

    # The results alone would be 160 MB.
    assert sizes[1] - sizes[0] < 100e6


def test_other_threads_run_and_ctrl_c_stops_a_solve():
    pressed = []

    def press():
        pressed.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(0.3, press).start()
    with pytest.raises(KeyboardInterrupt):
        ms.solve("E2/E4/25", rho=0.9)
    assert pressed

    # Left alone, that solve takes minutes.
    for thread in threading.enumerate():
        if thread is not threading.current_thread():
            thread.join(20)
            assert not thread.is_alive()
    assert ms.stationary(MACHINE).probabilities[2] == pytest.approx(1 / 266)


def test_a_fork_after_use_is_told_what_to_do():
    program = """
import os, markovsolver as ms
ms.stationary([[1]])
if os.fork() == 0:
    ms.stationary([[1]])
os.wait()
"""
    assert "spawn" in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60).stderr
