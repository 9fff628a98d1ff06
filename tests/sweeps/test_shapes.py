import math

import pytest

from commgames import InputError
from commgames.sweeps.curves.formulas import show_multiple
from commgames.sweeps.curves.shapes import fit_shape, shape_at

WIDE = [2**log for log in range(8, 25, 4)]


def fit(shape, bits, values=WIDE, axis="n"):
    return fit_shape("curve", axis, shape, [{axis: v} for v in values], list(map(bits, values)))


@pytest.mark.parametrize(
    ("shape", "bits", "values", "verdict"),
    [
        ("log(n)^2", lambda n: 3 * math.log2(n) ** 2 + 20, WIDE, "fits"),
        ("log(n)^2", lambda n: n, WIDE, "grows faster"),
        ("log(n)^2", lambda n: n, [16, 256, 2**20], "grows faster"),
        ("log(n)^2", lambda n: n, [1024, 2048, 4096], "grows faster"),
        ("log(n)^2", lambda n: math.log2(n) ** 3, WIDE, "grows faster"),
        ("log(n)^2", lambda n: 9 * math.log2(n), WIDE, "grows slower"),
        ("log(n)^2", lambda n: math.log2(n) ** 2, [1024, 2048, 4096], "undecided"),
        ("sqrt(n)", lambda n: n**0.5 * (1 + (n.bit_length() % 8 > 2)), WIDE, "undecided"),
        ("log(1/n)", lambda n: 5 * math.log2(1 / n), [0.25, 0.01, 1e-4, 1e-9], "fits"),
    ],
)
def test_verdicts(shape, bits, values, verdict):
    assert fit(shape, bits, values).verdict == verdict


def test_the_constant_lies_in_its_interval():
    found = fit("n^(1/3)", lambda n: 7 * n ** (1 / 3) * (1 + 0.02 * math.sin(n)))
    assert 6.7 < found.constant_low < 7 < found.constant_high < 7.3


def test_two_points_fit_nothing():
    assert fit("n", lambda n: n, [4, 8]) is None
    assert fit("log(n - 8)", lambda n: n, [4, 8, 16, 32]) is None


@pytest.mark.parametrize(
    "shape", ["__import__('os').getcwd()", "n.real", "log(", "log()", "m", "'a'"]
)
def test_a_shape_is_arithmetic_and_nothing_else(shape):
    with pytest.raises(InputError, match="shape"):
        shape_at(shape, {"n": 2})
    assert math.isnan(shape_at("9^9^9^9", {}))


def test_a_fit_is_told_in_plain_words():
    assert fit("log(n)^2", lambda n: 66.7 * math.log2(n) ** 2).reason == (
        "The bits grow like 67·log² n."
    )
    slower = fit("1/n", lambda n: math.log2(1 / n), [2**-16, 2**-8, 2**-4])
    assert "than 1/n. From n=2^-4 to 2^-16 they are multiplied by 4," in slower.reason


@pytest.mark.parametrize(
    ("constant", "shape", "text"),
    [
        (1.01, "k * log(1/delta)", "1.0·k·log(1/delta)"),
        (1932, "log2(n) ** 3 * k", "1,900·log³(n)·k"),
        (0.5, "n + log(n)", "0.5·(n + log n)"),
        (12, "n^2.5 / log(n)", "12·n^2.5/log n"),
        (12, "n^2^k", "12·n^2^k"),
        (12, "log(n)^0.5", "12·log(n)^0.5"),
    ],
)
def test_a_shape_is_written_as_in_a_paper_and_means_the_same(constant, shape, text):
    assert show_multiple(constant, shape) == text
