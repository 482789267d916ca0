"""Writes data/supplier_relays.xlsx: made-up endurance results, as a supplier might send them."""

from pathlib import Path

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

UNITS, SHAPE, SCALE, END_OF_TEST = 48, 2.2, 2300.0, 2500


def main() -> None:
    rng = np.random.default_rng(7)
    book = Workbook()
    sheet = book.active
    sheet.title = "Endurance test"
    sheet.append(["Relay endurance test at rated load"])
    sheet.append(["Made-up example data, drawn from a Weibull of shape 2.2 and scale 2,300 h"])
    sheet.append([])
    sheet.append(["Serial no.", "Time on test (h)", "Status", "Remarks"])
    for number, life in enumerate(SCALE * rng.weibull(SHAPE, UNITS), 1):
        stopped = 1200 if number % 12 == 0 else END_OF_TEST
        if life <= stopped:
            outcome = [round(life), "Failed", rng.choice(["Contact welded", "High resistance"])]
        else:
            outcome = [
                stopped,
                "Suspended",
                "End of test" if stopped == END_OF_TEST else "Rig fault",
            ]
        sheet.append([f"R-{number:03}", *outcome])
    for cell in (sheet["A1"], *sheet[4]):
        cell.font = Font(bold=True)
    for column in "ABCD":
        sheet.column_dimensions[column].width = 18
    book.save(Path(__file__).parent / "data" / "supplier_relays.xlsx")


if __name__ == "__main__":
    main()
