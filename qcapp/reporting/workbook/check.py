"""A sheet whose live formulas recompute the OC curve and both risks beside the stored numbers."""

from collections.abc import Callable
from typing import Any

from openpyxl import Workbook

from qcapp.lifetime.model import Role
from qcapp.reporting.section import Style
from qcapp.reporting.workbook.sheet import BODY, LABEL, NOTE, TITLE, Formula, Sheet
from qcapp.sampling.group import GroupScheme
from qcapp.sampling.plan import LifeTestPlan
from qcapp.sampling.staged import StagedScheme, TwoStageScheme

CHANCE, DIFFERENCE = "0.000000000", "0.0E+00"
FIRST = 9  # the row of the first point of the curve

# F(x) in functions that every spreadsheet has.
_WEIBULL = "1-EXP(-(({x}/{scale})^{shape}))"
_CDF = {
    "exponential": "1-EXP(-{x}/{scale})",
    "weibull": _WEIBULL,
    "weibull3": _WEIBULL.replace("{x}", "MAX({x}-{threshold},0)"),
    "lognormal": "NORMSDIST((LN({x})-({mu}))/{sigma})",
    "normal": "NORMSDIST(({x}-({mu}))/{sigma})",
    "loglogistic": "1/(1+({scale}/({x}))^{shape})",
    "frechet": "EXP(-(({scale}/({x}))^{shape}))",
    "gamma": "GAMMADIST({x},{shape},{scale},TRUE)",
    "sev": "1-EXP(-EXP(({x}-({mu}))/{sigma}))",
    "burr12": "1-(1+({x}/{scale})^{c})^(-{k})",
    "tihtbxii": "1-(1+{theta}*((1+({x}/{scale})^{c})^{k}-1))^(-{theta})",
}


def _cdf(c: object, n: object, p: str) -> str:
    return f"BINOMDIST({c},{n},{p},TRUE)"


def _acceptance(
    scheme: Any, store_terms: Callable[[list[list[float]]], list[str]]
) -> Callable[[str], str]:
    """From the cell of a failure probability to the formula for the chance of acceptance."""
    if isinstance(scheme, GroupScheme):
        c = scheme.acceptance_number
        if scheme.rule == "total":
            return lambda p: _cdf(c, scheme.sample_size, p)
        return lambda p: f"{_cdf(c, scheme.group_size, p)}^{scheme.groups}"
    assert isinstance(scheme, StagedScheme)
    first, accept, reject = scheme.stages[0]

    def at_once(p: str) -> str:
        return _cdf(min(accept, first), first, p) if accept >= 0 else "0"

    if len(scheme.stages) == 1:
        return at_once
    if isinstance(scheme, TwoStageScheme):
        second, c = scheme.part_sizes[1], scheme.acceptance_number
        return lambda p: (
            at_once(p)
            + "".join(
                f"+BINOMDIST({x},{first},{p},FALSE)*{_cdf(min(c - x, second), second, p)}"
                for x in range(accept + 1, min(reject, first + 1))
            )
        )
    terms = [[n, d, w] for n, d, w, _ in zip(*scheme.exits[True], strict=True) if w > 0]
    if not terms:
        return at_once
    items, totals, weights = store_terms(terms)
    return lambda p: f"{at_once(p)}+SUMPRODUCT({weights},BINOMDIST({totals},{items},{p},FALSE))"


def check_sheet(book: Workbook, plan: LifeTestPlan) -> None:
    sheet = Sheet(book, "Check", [18, 16, 16, 16, 16, 14], frozen=FIRST - 1)

    def terms_sheet(terms: list[list[float]]) -> list[str]:
        paths = Sheet(book, "Check paths", [16, 16, 36], frozen=1)
        names = (
            "Items at acceptance",
            "Failures then",
            "Share of their orders with no earlier verdict",
        )
        paths.header([(name, Style.COUNT) for name in names])
        paths.bare_rows([map(float, row) for row in terms])  # type: ignore[misc]
        return [f"'{paths.title}'!${column}$2:${column}${len(terms) + 1}" for column in "ABC"]

    acceptance = _acceptance(plan.scheme, terms_sheet)
    test, ratios = plan.test, plan.oc_ratios.tolist()
    # At the runaway parameters of a limit, a formula overflows or loses its digits.
    shapes = test.life.definition.having(Role.SLOPE, Role.SHAPE)
    ordinary = all(1e-3 < test.life.parameters[name] < 100 for name in shapes)
    template = _CDF.get(test.life.model) if ordinary else None
    source = "the model's formula" if template else "the stored fraction failing"
    sheet.paragraph("Check of the plan's risks", TITLE)
    sheet.paragraph(
        f"{plan.instructions} The formulas start from {source}; they compute when the file is"
        " opened in a spreadsheet.",
        NOTE,
    )
    sheet.header(
        [
            ("", Style.TEXT),
            ("Stored", Style.NUMBER),
            ("By formula", Style.NUMBER),
            ("Difference", Style.NUMBER),
        ]
    )
    bad, good = (f"E{FIRST + ratios.index(ratio)}" for ratio in (1.0, plan.targets.good_ratio))
    for label, stored, formula in (
        ("Consumer's risk", plan.consumer_risk, bad),
        ("Producer's risk", plan.producer_risk, f"1-{good}"),
    ):
        row = sheet.row + 1
        cells = [
            (stored, CHANCE),
            (Formula(f"={formula}"), CHANCE),
            (Formula(f"=ABS(B{row}-C{row})"), DIFFERENCE),
        ]
        sheet.append(
            [
                sheet.cell(label, BODY),
                *(sheet.cell(v, BODY, Style.NUMBER, code) for v, code in cells),
            ]
        )
    largest = f"MAX(D4:D5,F{FIRST}:F{FIRST + len(ratios) - 1})"
    agreement = Formula(
        f'=IF({largest}<1E-9,"All agree to 1e-9","They differ by "&TEXT({largest},"0.0E+00"))'
    )
    sheet.append([sheet.cell("Result", LABEL), sheet.cell(agreement, LABEL)], [1, 3])
    sheet.gap()
    names = (
        "Quality ratio",
        "Fraction failing, stored",
        "Fraction failing, by formula",
        "Acceptance, stored",
        "Acceptance, by formula",
        "Difference",
    )
    sheet.header([(name, Style.NUMBER) for name in names])
    values = {name: repr(value) for name, value in test.life.parameters.items()}
    stored_rows = zip(
        ratios, test.failure_probability(ratios), plan.accept_probability(ratios), strict=True
    )
    for row, (ratio, chance, accepted) in enumerate(stored_rows, FIRST):
        age = f"{test.test_time!r}*{test.model_life!r}/(A{row}*{test.specified_life!r})"
        fraction = template.format(x=age, **values) if template else f"B{row}"
        cells = [
            (ratio, ""),
            (chance, CHANCE),
            (Formula(f"={fraction}"), CHANCE),
            (accepted, CHANCE),
            (Formula(f"={acceptance(f'C{row}')}"), CHANCE),
            (Formula(f"=ABS(D{row}-E{row})"), DIFFERENCE),
        ]
        sheet.append([sheet.cell(value, BODY, Style.EXACT, code) for value, code in cells])
