"""Words that the results of this folder share."""

import math

from creeplife.units import significant


def percent(share: float) -> str:
    if not math.isfinite(share):
        return "unknown"
    return "under 0.1 %" if 0 < share < 1e-3 else f"{significant(100 * share, 2)} %"


def level_name(reliability: float) -> str:
    return f"{100 * reliability:.10g} % reliability"
