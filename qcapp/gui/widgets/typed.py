"""Numbers as they are typed into a field."""

import re

from PySide6.QtCore import QLocale

from qcapp import checks
from qcapp.errors import InputError
from qcapp.importing import durations, numbers


def typed_number(text: str, field: str, *, strict: bool = False, unit: str | None = None) -> float:
    """With a decimal point or a decimal comma. Where the system writes 3,200 for a whole number,
    so may the user, except in strict fields such as measurements. A field with a `unit` takes
    times in other units too."""
    text = text.strip()
    written = numbers.parse(text)
    if written is None or written.mark or (written.unit and unit is None):
        raise InputError(f"{checks.quoted(text)} is not a number.", field=field)
    round_number = re.search(r"0\D*$", text) is not None
    thousands = not strict and QLocale().decimalPoint() == "." and round_number
    if written.unclear and "," in text and not thousands:
        raise InputError(
            f"Is that {written.point:g} or {written.comma:g}? Type one of these.", field=field
        )
    factor = durations.factor(written.unit, unit or "") if written.unit else 1.0
    if factor is None:
        why = f"cannot be turned into {unit}" if unit else "has a unit, but the model has none"
        raise InputError(f"{checks.quoted(text)} {why}. Type a plain number.", field=field)
    value = checks.finite(written.value, field)
    return value if factor == 1 else checks.finite(f"{value * factor:.12g}", field)


def typed_numbers(
    text: str, field: str, *, strict: bool = False, unit: str | None = None
) -> list[float]:
    """Apart by spaces or semicolons. A comma between digits is a decimal comma; in a strict
    list, only where the system writes one."""
    joined = re.sub(r"(?<=\d)\s+(?=[^\W\d_]+(?:[,;\s]|$))", "", text) if unit is not None else text
    items = re.split(r",?[;\s]+", joined.strip(" ,;"))
    for item in items:
        # Taken for one number, several failures would count as one, or as none.
        doubtful = strict and QLocale().decimalPoint() == "."
        if item.count(",") > (0 if doubtful else 1):
            raise InputError(
                f"{checks.quoted(item)} could be one number or several. Put spaces between"
                " numbers, use a point for decimals, and leave out thousands separators.",
                field=field,
            )
    return [typed_number(item, field, strict=strict, unit=unit) for item in items if item]
