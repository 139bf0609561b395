"""Options that are on or off."""

from creeplife.errors import DataError

_SPELLINGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def checked_flag(name: str, value: object) -> bool:
    """Words count too, since a command line has nothing else."""
    flag = _SPELLINGS.get(str(value).lower())
    if flag is None:
        raise DataError(f"{name} must be true or false, not {value!r:.60}.")
    return flag
