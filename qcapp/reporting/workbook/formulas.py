"""A plan's probabilities as spreadsheet formulas, in functions that need no prefix."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from qcapp.lifetime.model import Role
from qcapp.reporting.workbook.sheet import Formula
from qcapp.sampling.counts import POISSON, CountLaw, Hypergeometric
from qcapp.sampling.group import GroupScheme
from qcapp.sampling.life_test import LifeTest
from qcapp.sampling.staged import StagedScheme, TwoStageScheme
from qcapp.sampling.variables import VariablesPlan

# From the address of a cell to a formula that uses it.
Template = Callable[[str], str]
# Puts named columns of terms on a sheet, and returns their ranges.
Store = Callable[[list[str], list[list[Any]]], list[str]]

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


def failing(test: LifeTest) -> Template | None:
    """From a quality ratio to the fraction that fails, for the models that have a formula here."""
    life = test.life
    # At the runaway parameters of a limit, a formula overflows or loses its digits.
    shapes = life.definition.having(Role.SLOPE, Role.SHAPE)
    if life.model not in _CDF or not all(1e-3 < life.parameters[name] < 100 for name in shapes):
        return None
    values = {name: repr(value) for name, value in life.parameters.items()}
    age = f"{test.test_time!r}*{test.model_life!r}/{test.specified_life!r}"
    return lambda ratio: _CDF[life.model].format(x=f"{age}/{ratio}", **values)


def _count(law: CountLaw, k: object, n: object, p: str, *, cumulative: bool = False) -> str:
    if isinstance(law, Hypergeometric):
        lot, bad = law.lot_size, f"ROUND({p}*{law.lot_size},0)"
        # HYPGEOMDIST refuses impossible counts; the logarithms can be held in range instead.
        possible = f"({k}<={bad})*({n}-{k}<={lot}-{bad})*({k}<={n})"
        ways = f"{_log_choose(bad, k)}+{_log_choose(f'({lot}-{bad})', f'({n}-{k})')}"
        return f"{possible}*EXP({possible}*({ways}-({_log_choose(lot, n)})))"
    flag = str(cumulative).upper()
    return f"POISSON({k},{n}*{p},{flag})" if law is POISSON else f"BINOMDIST({k},{n},{p},{flag})"


def _log_choose(n: object, k: object) -> str:
    return f"GAMMALN({n}+1)-GAMMALN(ABS({k})+1)-GAMMALN(ABS({n}-{k})+1)"


def acceptance(plan: Any, store: Store) -> Template:
    """From a fraction failing to the chance of acceptance."""
    if isinstance(plan, VariablesPlan):
        return _by_variables(plan, store)
    scheme = plan.scheme
    if isinstance(scheme, GroupScheme):
        c = scheme.acceptance_number
        if scheme.rule == "total":
            return lambda p: f"BINOMDIST({c},{scheme.sample_size},{p},TRUE)"
        return lambda p: f"BINOMDIST({c},{scheme.group_size},{p},TRUE)^{scheme.groups}"
    return _by_stages(scheme, store)


def _by_stages(scheme: StagedScheme, store: Store) -> Template:
    law, (first, accept, reject) = scheme.law, scheme.stages[0]
    independent = not isinstance(law, Hypergeometric)

    def at_most(c: int, n: int, p: str) -> str:
        return (
            _count(law, c if law is POISSON else min(c, n), n, p, cumulative=True)
            if c >= 0
            else "0"
        )

    if independent and len(scheme.stages) == 1:
        return lambda p: at_most(accept, first, p)
    if independent and isinstance(scheme, TwoStageScheme):
        second, c = scheme.part_sizes[1], scheme.acceptance_number
        undecided = range(accept + 1, reject if law is POISSON else min(reject, first + 1))
        return lambda p: (
            at_most(accept, first, p)
            + "".join(f"+{_count(law, x, first, p)}*{at_most(c - x, second, p)}" for x in undecided)
        )
    terms = [[first, total, 1.0] for total in range(accept + 1) if total <= first or law is POISSON]
    terms += [[int(n), int(d), w] for n, d, w, _ in zip(*scheme.exits[True], strict=True) if w > 0]
    names = ["Items at acceptance", "Count then", "Share of its orders with no earlier verdict"]
    items, totals, shares = store(names, terms)
    return lambda p: f"SUMPRODUCT({shares}*{_count(law, totals, items, p)})"


def _by_variables(plan: VariablesPlan, store: Store) -> Template:
    """No spreadsheet has the noncentral t, so the mean over the sample's deviation is a sum."""
    n, k = plan.items, repr(plan.k)
    if plan.sigma is not None:
        return lambda p: f"NORMSDIST((-NORMSINV({p})-({k}))*SQRT({n}))"
    chi_square = special.chdtri(n - 1, [1 - 1e-14, 1e-14])
    least, most = np.log(chi_square / (n - 1)) / 2
    # Even steps of this size resolve both the deviation's law and the step in acceptance.
    step = 1 / (1.5 * (abs(plan.k) + 4) * np.sqrt(n))
    log_ratio = np.arange(least, most + step, step)
    rows = [
        [ratio, Formula(f"=EXP({n - 1}*(LN(A{row})-(A{row}^2-1)/2))")]
        for row, ratio in enumerate(np.exp(log_ratio).tolist(), 2)
    ]
    ratios, weights = store(["Sample deviation over sigma", "Its relative chance"], rows)
    return lambda p: (
        f"SUMPRODUCT({weights}*NORMSDIST((-NORMSINV({p})-({k})*{ratios})*SQRT({n})))/SUM({weights})"
    )
