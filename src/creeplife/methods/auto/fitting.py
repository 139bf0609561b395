"""Fitting the forecast to tests."""

from dataclasses import replace

import numpy as np

from creeplife.data.tests import SAME_TEMPERATURE_K, RuptureTests, TensileTests
from creeplife.fitting.checks import only_kelvin, require_ruptures
from creeplife.methods.auto import remarks
from creeplife.methods.auto.forecast import Forecast
from creeplife.methods.auto.inference import infer
from creeplife.methods.auto.prior import Prior
from creeplife.units import ZERO_CELSIUS_K


def fit_with(prior: Prior, tests: RuptureTests, tensile: TensileTests | None) -> Forecast:
    """For tests in canonical order that have passed `require_creep`."""
    isotherm = only_kelvin(tests)
    require_ruptures(tests, 3 if isotherm is None else 2)
    unused: tuple[str, ...] = ()
    if isotherm is not None:
        near = np.abs(tests.kelvin - isotherm) <= SAME_TEMPERATURE_K + 1e-3
        if not near.all():
            unused = (f"Unbroken tests at other temperatures, which were not used: {(~near).sum()}.",)
        tests = replace(tests.take(near), temperature_c=np.full(near.sum(), isotherm - ZERO_CELSIUS_K))
    posterior, offsets, _ = infer(tests, tensile, prior)
    fitted = Forecast(posterior, dict(zip(tests.heats, offsets.tolist(), strict=True)), isotherm)
    said = (*remarks.notes(fitted, tests, tensile), *unused)
    # Going through the stored form makes a fresh model and a loaded one the same to the last bit.
    return Forecast.from_state(replace(fitted, remarks=said, doubts=remarks.cautions(fitted)).state())
