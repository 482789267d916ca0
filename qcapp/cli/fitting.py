"""The commands `models`, `fit` and `simulate`."""

from typing import Any

import click

from qcapp.cli.inputs import importing, read_data
from qcapp.cli.output import NO_ANSWER, Answer, answering, split
from qcapp.errors import InputError
from qcapp.importing.options import ImportOptions


@click.command()
@answering
def models() -> Answer:
    """List the lifetime models and their parameters."""
    from qcapp.lifetime.catalogue import DEFAULT_RANKING, MODELS
    from qcapp.reporting.section import Section, Style, Table

    listing = [
        {
            "name": m.name,
            "title": m.title,
            "parameters": m.names,
            "default": m.name in DEFAULT_RANKING,
        }
        for m in MODELS.values()
    ]
    columns = [(name, Style.TEXT) for name in ("Name", "Parameters", "Model")]
    rows = [
        [m.name + " *" * (m.name in DEFAULT_RANKING), ", ".join(m.names), m.title]
        for m in MODELS.values()
    ]
    table = Table("Catalogue", columns, rows, "* Ranked by default.")
    section = Section("Models", f"There are {len(rows)} models.", tables=[table])
    return Answer(lambda: {"models": listing}, lambda: [section])


@click.command()
@click.argument("file")
@click.option(
    "--model", "specs", multiple=True, metavar="SPEC", help="A model to fit; given values are held."
)
@click.option("--all", "everything", is_flag=True, help="Rank the whole catalogue.")
@click.option("--method", default="mle", help="mle, mps, ls, wls, cvm, ad, rrx or rry.")
@click.option("--compare-methods", is_flag=True, help="Also fit the leading model by every method.")
@click.option("--confidence", default="0.95")
@click.option("--interval", help="likelihood-ratio, wald, wald-plain or bootstrap.")
@click.option("--sides", default="two", help="two, lower or upper.")
@click.option("--time", "times", multiple=True, help="A time at which to give the reliability.")
@click.option(
    "--contour", metavar="A,B", help="The parameters of the report's likelihood contours."
)
@click.option("--seed", default=1, help="Of the bootstrap.")
@answering
@importing
def fit(file: str, reading: ImportOptions, specs: tuple[str, ...], **given: Any) -> Answer:
    """Fit models to the life data in FILE, and recommend one."""
    from qcapp.estimation.intervals import Confidence
    from qcapp.estimation.ranking import rank_models
    from qcapp.lifetime.catalogue import FULL_RANKING
    from qcapp.reporting.json_results import methods_json, ranking_json
    from qcapp.reporting.section import Section
    from qcapp.reporting.sections.data import data_section
    from qcapp.reporting.sections.fit import FitView, fit_section
    from qcapp.reporting.sections.methods import by_every_method, methods_section

    confidence = Confidence(
        given["confidence"], given["sides"], given["interval"], seed=given["seed"]
    )
    pair = split(given["contour"])
    if len(pair) not in (0, 2):
        raise InputError("--contour takes two parameters, such as shape,scale.")
    view = FitView(confidence, given["times"], (pair[0], pair[1]) if pair else None)
    names = [*specs, *FULL_RANKING] if given["everything"] else specs or None
    ranking = rank_models(read_data(file, reading), names, given["method"])
    compared = ranking.leading or ranking.fits[0]
    methods = by_every_method(compared) if given["compare_methods"] else {}

    def sections(*, charts: bool = False) -> list[Section]:
        extra = [methods_section(compared, methods)] if methods else []
        return [fit_section(ranking, view=view, charts=charts), *extra]

    return Answer(
        lambda: (
            ranking_json(ranking, view) | ({"methods": methods_json(methods)} if methods else {})
        ),
        sections,
        lambda: [*sections(charts=True), data_section(ranking.data)],
        status=0 if any(found.parameters for found in ranking.fits) else NO_ANSWER,
    )


@click.command()
@click.option("--model", metavar="SPEC", help="The true model, with every parameter.")
@click.option(
    "--preset", help="A paper's scenario: obulezi-1 to 4, bhatti, al-mutairi-1 to 4, gul-1 to 4."
)
@click.option("--sizes", metavar="LIST", help="Sample sizes.  [default: 25,50,100]")
@click.option("--methods", metavar="LIST", help="Estimation methods.  [default: mle]")
@click.option("--hold", metavar="LIST", help="Parameters to hold at their true values.")
@click.option("--replicates", default="1000")
@click.option("--seed", default="1")
@click.option("--jobs", type=int, help="Cores to use.  [default: all]")
@answering
def simulate(model: str | None, preset: str | None, jobs: int | None, **given: Any) -> Answer:
    """Measure by simulation how well each method recovers a model."""
    from qcapp import checks
    from qcapp.estimation.presets import PRESETS, Preset
    from qcapp.estimation.simulation import Study, run_study
    from qcapp.lifetime.spec import Spec
    from qcapp.reporting.json_results import study_json
    from qcapp.reporting.sections.simulation import study_section

    if (model is None) == (preset is None):
        raise InputError("Give either --model or --preset.")
    base = (
        Preset("", model, (25, 50, 100), ("mle",))
        if model is not None
        else PRESETS[checks.one_of(preset, PRESETS, "preset")]
    )
    study = Study.checked(
        Spec.parse(base.model).distribution(),
        split(given["sizes"]) or base.sizes,
        split(given["methods"]) or base.methods,
        given["replicates"],
        given["seed"],
        base.held if given["hold"] is None else split(given["hold"]),
    )
    result = run_study(study, jobs)
    return Answer(lambda: study_json(result), lambda: [study_section(result)])


COMMANDS = (models, fit, simulate)
