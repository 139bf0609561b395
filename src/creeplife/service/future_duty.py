"""A duty given for the future, instead of the past one going on."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from creeplife.arrays import Floats
from creeplife.data.history import read_history
from creeplife.errors import DataError
from creeplife.service.damage_rate import DamageRate
from creeplife.service.intake import Sizes, columns_of
from creeplife.service.tally import Tally
from creeplife.service.timeline import Timeline


@dataclass(frozen=True)
class Future:
    """Blocks of service to come, as lines of temperature, load and duration."""

    table: Floats
    by_pressure: bool

    @classmethod
    def read(cls, source: Any) -> Self:
        history, tables, by_pressure = read_history(source), [], False
        for batch in history.batches():
            if batch.duration_h is None or batch.component is not None:
                raise DataError(
                    "The future duty must be blocks of duration, temperature and stress or pressure, "
                    "without timestamps or components. It applies to every component."
                )
            by_pressure = batch.stress_mpa is None
            # The tube is the component's own, so any size will do here.
            tables.append(
                np.stack(columns_of(batch, Sizes(1, 1) if by_pressure else None, "The future duty")[1:])
            )
        if not sum(table[-1].sum() for table in tables) > 0:
            raise DataError("The future duty lasts no time. Give its blocks a duration.")
        return cls(np.hstack(tables), by_pressure)

    def tally(self, timeline: Timeline, rate: DamageRate) -> Tally:
        temperature_c, load_mpa, hours = self.table
        if self.by_pressure:
            if timeline.last_tube is None:
                raise DataError(
                    "The history gives stresses and no tube, so give the future duty a stress too."
                )
            load_mpa = load_mpa * timeline.last_tube.hoop_factor
        tally = Tally(rate, len(hours))
        tally.add(temperature_c, load_mpa, hours)
        return tally
