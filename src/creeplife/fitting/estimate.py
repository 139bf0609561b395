"""The fitting core: lg life = equation + heat offset + error, with unbroken tests censored.

Offsets and errors are normal. The ratio of their variances is found by restricted maximum likelihood; given
it, the constants maximise the likelihood, in which an unbroken test counts as P(life > time). Each round
replaces an unbroken test by the weighted stand-in that has the same slope and curvature of log-likelihood, so
the whole fit is a short series of least-squares problems. Without unbroken tests this is the usual mixed
model; with one heat it is the usual censored regression; with both, Laplace's approximation joins them.
"""

from dataclasses import dataclass

import numpy as np

from creeplife.arrays import Floats
from creeplife.data.tests import RuptureTests
from creeplife.errors import DataError
from creeplife.fitting.equation import Equation
from creeplife.fitting.heats import Grouping
from creeplife.fitting.least_squares import Problem

# Keeps noise-free data from a scatter of exactly zero.
LEAST_VARIANCE = 1e-10


@dataclass(frozen=True)
class Estimate:
    """`variance` (within a heat) is the likeliest one, not yet corrected for the constants fitted."""

    constants: Floats
    offsets: Floats
    variance: float
    ratio: float
    grouping: Grouping
    gradient: Floats
    deviance: float


@dataclass(frozen=True)
class _StandIns:
    """Weights and lg lives that stand in for the tests, and the squares that the stand-ins leave out."""

    weight: Floats
    lg_time: Floats
    extra_squares: float = 0.0


def estimate(equation: Equation, tests: RuptureTests, start: Floats, *, ratio: float | None) -> Estimate:
    """Fit from `start`. A `ratio` of None is estimated; 0 pools the heats."""
    kelvin, lg_stress, lg_time, broken = tests.kelvin, tests.lg_stress, tests.lg_time, tests.ruptured
    count, least_squares = int(broken.sum()), LEAST_VARIANCE * len(tests)
    stand_ins = _StandIns(np.where(broken, 1.0, 1e-3), lg_time)
    constants, now_ratio, fitted, variance = start, ratio or 0.0, lg_time, 0.0
    linear = all(unknown.linear for unknown in equation.unknowns)
    for turn in range(200):
        grouping = Grouping(tests.heat_index, stand_ins.weight)
        if ratio is None:
            if turn == 0:
                constants = Problem(equation, kelvin, lg_stress, lg_time, grouping, 1.0).solve(constants)
            gradient = equation.gradient(constants, kelvin, lg_stress)
            residual = stand_ins.lg_time - _finite(equation.lg_life(constants, kelvin, lg_stress))
            degrees = count * (1 - len(constants) / stand_ins.weight.sum())
            likeliest = grouping.likeliest_ratio(
                gradient, residual, degrees, stand_ins.extra_squares + least_squares
            )
            # The mean of successive ratios damps the rare see-saw between the ratio and the constants.
            now_ratio = likeliest if turn < 20 else now_ratio + (likeliest - now_ratio) / (turn - 18)
        constants = Problem(equation, kelvin, lg_stress, stand_ins.lg_time, grouping, now_ratio).solve(
            constants
        )
        mean = _finite(equation.lg_life(constants, kelvin, lg_stress))
        offsets = grouping.shrinkage(now_ratio) * grouping.means((stand_ins.lg_time - mean)[None])[0]
        before, fitted = fitted, mean + offsets[tests.heat_index]
        squares = (
            np.sum((lg_time - fitted)[broken] ** 2) + np.sum(offsets**2) / (now_ratio or 1) + least_squares
        )
        variance = _likeliest_variance(squares, count, (lg_time - fitted)[~broken], variance)
        if (linear and broken.all()) or (
            turn and np.abs(fitted - before).max() < (1e-8 if turn < 20 else 1e-4)
        ):
            break
        if not broken.all():
            stand_ins = _stand_ins(tests, fitted, variance)
    else:
        raise DataError("The fit does not settle on these tests. Try a lower order or another method.")
    deviance = (
        count * np.log(2 * np.pi * variance)
        + squares / variance
        + np.log1p(now_ratio * grouping.totals).sum()
    )
    if not broken.all():
        from scipy.special import log_ndtr

        deviance -= 2 * log_ndtr((fitted - lg_time)[~broken] / np.sqrt(variance)).sum()
    gradient = _finite(equation.gradient(constants, kelvin, lg_stress))
    return Estimate(constants, offsets, variance, now_ratio, grouping, gradient, float(deviance))


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise DataError("The equation has no value at some of these tests. Try another method.")
    return values


def hazard(z: Floats) -> Floats:
    """The normal density over its upper tail, without overflow."""
    from scipy.special import erfcx

    return np.sqrt(2 / np.pi) / erfcx(np.maximum(z, -25) / np.sqrt(2))


def _likeliest_variance(squares: float, count: int, outlasted: Floats, guess: float) -> float:
    """Newton's method in 1/σ, in which the log-likelihood is concave."""
    if not len(outlasted):
        return float(squares / count)
    precision = (guess or (squares + np.sum(np.maximum(outlasted, 0) ** 2)) / count) ** -0.5
    for _ in range(100):
        z = outlasted * precision
        rate = hazard(z)
        slope = count / precision - squares * precision - rate @ outlasted
        step = slope / (count / precision**2 + squares + np.clip(rate * (rate - z), 0, 1) @ outlasted**2)
        precision = max(precision + step, precision / 4)
        if abs(step) < 1e-12 * precision:
            break
    return float(precision**-2)


def _stand_ins(tests: RuptureTests, fitted: Floats, variance: float) -> _StandIns:
    unbroken, scatter = ~tests.ruptured, np.sqrt(variance)
    z = (tests.lg_time - fitted)[unbroken] / scatter
    rate = hazard(z)
    weight, lg_time = np.ones(len(tests)), tests.lg_time
    weight[unbroken] = np.clip(rate * (rate - z), 1e-9, 1)
    lg_time[unbroken] = fitted[unbroken] + scatter * rate / weight[unbroken]
    return _StandIns(weight, lg_time, float(variance * np.sum(rate * z - rate**2 / weight[unbroken])))
