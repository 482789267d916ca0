"""Times typed in another unit than the one in use, such as "3 weeks" for hours."""

from qcapp.importing.vocabulary import UNITS

# Round the clock. A year is 365 days, and a month a twelfth of that.
_SECONDS = {
    "ms": 1e-3,
    "s": 1,
    "min": 60,
    "h": 3600,
    "days": 86_400,
    "weeks": 604_800,
    "months": 2_628_000,
    "years": 31_536_000,
}


def factor(given: str, wanted: str) -> float | None:
    """How many of the wanted unit make one of the given; None if that cannot be known."""
    given, wanted = (UNITS.get(unit.casefold(), unit) for unit in (given, wanted))
    if given == wanted:
        return 1.0
    return _SECONDS[given] / _SECONDS[wanted] if {given, wanted} <= _SECONDS.keys() else None
