"""Long-term creep strength with bounds that hold, and remaining life from a service history.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from creeplife.errors import CreepWarning, DataError, DataWarning, ExtrapolationWarning, NoAnswerWarning
from creeplife.version import __version__

# Names load on first use, so that a command pays only for the modules it needs.
_HOMES = {
    "data.tests": ["RuptureTests", "TensileTests"],
    "data.read": ["read_tests", "read_tensile"],
    "data.history": ["read_history"],
    "model.model": ["Model", "load"],
    "model.fit": ["fit"],
    "model.published": ["from_larson_miller", "from_omega", "from_power_law", "from_strength_table"],
    "papers.analyse": ["analyse"],
    "papers.pores": ["PoreModel"],
    "assessment.assess": ["Assessment", "assess"],
    "assessment.backtest": ["backtest"],
    "service.life_fraction": ["damage"],
    "service.hold": ["hold_time"],
    "service.relaxation": ["LogRelaxation", "MeasuredRelaxation"],
    "output.export": ["export"],
    "output.bundle": ["write_report"],
    "assessment.creep_rate": ["fit_creep_rate"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = [
    "CreepWarning",
    "DataError",
    "DataWarning",
    "ExtrapolationWarning",
    "NoAnswerWarning",
    "__version__",
]
__all__ += list(_HOME_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'creeplife' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"creeplife.{_HOME_OF[name]}"), name)
        return globals()[name]
