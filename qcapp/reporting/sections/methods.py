"""One model on one data set, by every estimation method."""

from qcapp import progress
from qcapp.errors import InputError
from qcapp.estimation import goodness
from qcapp.estimation.fitting import Fit, fit_spec
from qcapp.estimation.methods import METHODS
from qcapp.lifetime.spec import Spec
from qcapp.reporting.section import Section, Style, Table
from qcapp.reporting.sections.fit import STATUS_WORDS
from qcapp.reporting.sections.fit_charts import probability_chart
from qcapp.wording import capitalised, listed, number, with_unit


def by_every_method(fit: Fit) -> dict[str, Fit | None]:
    """None for a method that is not defined for these data or this model."""
    fits: dict[str, Fit | None] = {}
    for method in progress.tracked(list(METHODS), "Comparing methods"):
        try:
            fits[method] = fit_spec(fit.data, Spec(fit.definition, fit.held), method)
        except InputError:
            fits[method] = None
    return fits


def methods_section(fit: Fit, fits: dict[str, Fit | None]) -> Section:
    defined = {capitalised(METHODS[method]): found for method, found in fits.items() if found}
    usable = {name: found for name, found in defined.items() if found.distribution}
    rows = [
        [
            name,
            STATUS_WORDS[found.status],
            *(found.parameters.get(parameter) for parameter in fit.free),
            *(found.distribution.ppf([0.1, 0.5]) if found.distribution else (None, None)),
            goodness.statistics(found).get("ad"),
            found.log_likelihood,
        ]
        for name, found in defined.items()
    ]
    columns = [("Method", Style.TEXT), ("Status", Style.TEXT)]
    columns += [
        (name, Style.NUMBER) for name in (*fit.free, "B10 life", "Median life", "Anderson-Darling")
    ]
    lives = [found.usable_distribution().ppf(0.1) for found in usable.values()]
    headline = f"No method can fit {fit.title} to these data."
    if lives:
        span = with_unit(
            listed(dict.fromkeys(map(number, (min(lives), max(lives)))), "to"), fit.data.source.unit
        )
        count = f"{len(lives)} methods put" if len(lives) > 1 else "one method that applies puts"
        headline = f"For {fit.title}, the {count} the B10 life at {span}."
    undefined = [METHODS[method] for method, found in fits.items() if not found]
    return Section(
        "Methods compared",
        headline,
        [f"Not defined for these data or this model: {listed(undefined)}."] if undefined else [],
        charts=[probability_chart(list(usable.items()), None)] if usable else [],
        tables=[Table("Estimates", [*columns, ("Log-likelihood", Style.SCORE)], rows)],
        data=[fit.data],
    )
