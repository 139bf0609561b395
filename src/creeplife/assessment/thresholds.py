"""Every limit that the assessment applies, by name."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Self

from creeplife.arrays import checked_number
from creeplife.errors import DataError
from creeplife.model.data_range import NEAR_K, TIME_FACTOR


@dataclass(frozen=True)
class Thresholds:
    # Post-assessment tests, ECCC-style
    isotherm_step_k: float = 25.0
    shortest_time_h: float = 10.0
    longest_time_h: float = 1e6
    lowest_stress_share: float = 0.8
    least_isotherm_gap_lg: float = 0.05
    least_stress_exponent: float = 1.5
    outlier_deviations: float = 2.5
    most_outlier_share: float = 0.015
    slope_tolerance: float = 0.22
    line_factor: float = 2.0
    line_from_h: float = 100.0
    line_to_h: float = 1e5
    cull_time_h: float = 3e5
    most_cull_change: float = 0.10
    cull_seed: float = 1.0

    # Marks in the strength table
    near_k: float = NEAR_K
    time_factor: float = TIME_FACTOR

    # Allowable stress, ASME-style
    allowable_time_h: float = 1e5
    mean_factor: float = 0.67
    mean_factor_up_to_c: float = 815.0
    minimum_factor: float = 0.8
    minimum_reliability: float = 0.95
    creep_rate_pct_per_h: float = 1e-5

    # The verdict
    proven_time_factor: float = 10.0
    furthest_h: float = 3e5
    time_factor_past_q_change: float = 2.0
    least_backtest_tests: float = 5.0
    most_backtest_error: float = 0.15
    most_backtest_excess: float = 0.10
    most_backtest_shortfall: float = 0.10
    widest_band: float = 0.40
    widest_spread: float = 0.30

    @classmethod
    def changed(cls, changes: Mapping[str, float]) -> Self:
        names = [field.name for field in fields(cls)]
        for name in sorted(set(changes) - set(names)):
            raise DataError(f"There is no threshold {name!r}. Use one of: {', '.join(names)}.")
        return cls(**{name: checked_number(name, value, above=0) for name, value in changes.items()})
