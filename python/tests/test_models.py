import doctest
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import markovsolver as ms

ROOT = Path(__file__).parents[2]


def test_a_measure_is_a_float_and_a_decimal():
    wait = ms.solve("M/D/1", rho=0.8).measures["meanWait"]
    assert float(wait) == pytest.approx(2, rel=1e-15)
    assert abs(Decimal(wait) - 2) <= wait.absolute_error_bound < 1e-14
    assert 0.5 * wait == pytest.approx(1) and wait / 2 == pytest.approx(1)


def test_a_tiny_measure_keeps_its_digits():
    loss = ms.solve("mm1k", lambda_=1, mu=10, capacity=np.int64(2000), measures="blockingProbability")["blockingProbability"]
    assert abs(loss / Decimal("9e-2001") - 1) <= loss.relative_error_bound < 1e-14
    with pytest.warns(ms.RangeWarning):
        assert float(loss) == 0


def test_fractions_digits_and_laws():
    assert ms.solve("M/M/2", rho=Fraction(1, 2), exact=True)["meanWait"] == Fraction(1, 3)
    assert str(ms.solve("M/M/2", rho=0.5, digits=40)["meanWait"]) == "0." + "3" * 40
    assert float(ms.solve("M/G/1", lambda_=1, service="det:0.5")["meanWait"]) == pytest.approx(0.25, rel=1e-15)


def test_a_sweep_keeps_its_failures():
    table = ms.sweep("M/M/c", rho=[0.5, 1.5], servers=range(1, 3), measures=["meanWait"])
    frame = table.to_pandas()
    assert list(frame["meanWait"][:2]) == pytest.approx([1, 1 / 3], rel=1e-15)
    assert (frame["relative_error_bound"][:2] < 1e-14).all()
    assert table[2]["rho"] == 1.5 and "unstable" in table["error"][2]
    assert "0.33333333333333" in repr(table)


def test_optimize():
    # The waits are 1/3 and 1/22.
    best = ms.optimize("M/M/c", lambda_=1, servers="1:10", target="meanWait<=0.1")
    assert best.is_feasible and best.parameters["servers"] == 3
    assert float(best["meanWait"]) == pytest.approx(1 / 22, rel=1e-14)
    assert not ms.optimize("M/M/c", lambda_=1, servers="1:2", target="meanWait<=0.1").is_feasible


def test_compare():
    found = ms.compare("M/M/1", "meanWait", rho=[0.25, 0.5], formula={"one": "1"}, approximation="kingman")
    assert found.summary["approximation"] == ["kingman", "one"]
    assert float(found.summary[1]["worst_relative_error"]) == pytest.approx(2, rel=1e-9)
    printed = ms.compare("M/M/c", "meanWait", printed=ROOT / "examples/printed-waits.csv")
    assert printed["verdict"].count("wrong") == 1


@pytest.mark.parametrize("model, parameters, fault, message", [
    ("M/M/1", {"rho": 2}, ms.ModelParameterError, "unstable"),
    ("M/M/1", {"roh": 2}, ms.ModelParameterError, "no parameter roh. It has rho, lambda_"),
    ("M/M/1", {"rho": [0.1, 0.2]}, ValueError, "Ranges are for sweep"),
    ("M/D/2", {"rho": 0.5, "exact": True}, ms.IrrationalResultError, "not a fraction"),
    ("nothing", {}, ms.ModelParameterError, "mm1k"),
])
def test_faults_have_the_librarys_message(model, parameters, fault, message):
    with pytest.raises(fault, match=message):
        ms.solve(model, **parameters)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_prints_what_it_shows(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 0 and outcome.failed == 0
