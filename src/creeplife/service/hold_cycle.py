"""A load cycle with a hold, and the cycles to failure for any length of that hold."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from creeplife.arrays import Floats
from creeplife.model.model import Model
from creeplife.service.fatigue import StrainLife, cycles_to_envelope
from creeplife.service.hold_integral import HoldDamage, hold_damage
from creeplife.service.relaxation import MeasuredRelaxation, Relaxation

Direction = Literal["tensile", "compressive", "symmetric"]
# How many holds a cycle has in tension and in compression.
HOLDS = {"tensile": (1, 0), "compressive": (0, 1), "symmetric": (1, 1)}

# The curve of cycles over hold time runs from about a second to 1e5 h.
CURVE_HOLDS_H = 10 ** (np.arange(-28, 41) / 8)
# It has levelled off where it stays within this share of its end, over at least its last decade.
LEVEL_WITHIN = 0.1


@dataclass(frozen=True, eq=False)
class Outcome:
    """`creep` is the creep damage of one cycle; `hold` tells of one hold as if it were in tension."""

    hold: HoldDamage
    creep: Floats
    cycles: Floats


@dataclass(frozen=True, eq=False)
class Cycle:
    """All but the hold time. The arrays broadcast; `fatigue_cycles` is None for creep alone."""

    model: Model
    temperature_c: Floats
    stress_mpa: Floats
    reliability: Floats
    heat: Any
    relaxation: Relaxation | None
    direction: Direction
    compression_factor: float
    fatigue_cycles: Floats | None
    knee: tuple[float, float]
    strain_range_pct: Floats | None
    strain_life: StrainLife | None

    @property
    def conditions(self) -> dict[str, Any]:
        """What may differ from case to case, by its JSON key."""
        names = ("temperature_c", "stress_mpa", "reliability", "heat", "strain_range_pct", "fatigue_cycles")
        return {name: getattr(self, name) for name in names}

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self.conditions.values()))

    @property
    def measured(self) -> MeasuredRelaxation | None:
        """The relaxation curve behind it."""
        return None if self.relaxation is None else self.relaxation._curve

    @property
    def counted_holds(self) -> float:
        tensile, compressive = HOLDS[self.direction]
        return tensile + self.compression_factor * compressive

    @property
    def fatigue(self) -> Floats:
        """The fatigue damage of one cycle."""
        return np.zeros(()) if self.fatigue_cycles is None else 1 / self.fatigue_cycles

    def end_stress_mpa(self, hold_h: Floats) -> Floats:
        return self.stress_mpa * (1 if self.relaxation is None else self.relaxation._ratio(hold_h))

    def outcome(self, hold_h: Floats) -> Outcome:
        hold = hold_damage(
            self.model,
            self.relaxation,
            self.temperature_c,
            self.stress_mpa,
            hold_h,
            self.reliability,
            self.heat,
        )
        creep = hold.damage * self.counted_holds
        return Outcome(hold, creep, cycles_to_envelope(self.fatigue, creep, self.knee))

    def over(self, holds_h: Floats) -> Outcome:
        """For each of these holds under every condition. The holds are the first axis."""
        return self.outcome(holds_h.reshape(-1, *[1] * len(self.shape)))


def level_off_h(cycles: Floats) -> Floats:
    """From which hold on the cycles over `CURVE_HOLDS_H` stay level. NaN where they keep falling."""

    def of_one(curve: Floats) -> float:
        if not np.isfinite(curve).all():
            return np.nan
        level = np.log(curve[-1] / (1 - LEVEL_WITHIN))
        hold_h = np.exp(np.interp(-level, -np.log(curve), np.log(CURVE_HOLDS_H)))
        return hold_h if hold_h <= CURVE_HOLDS_H[-1] / 10 else np.nan

    return np.array([of_one(curve) for curve in cycles.reshape(len(cycles), -1).T]).reshape(cycles.shape[1:])
