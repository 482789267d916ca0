"""A choice of life model as plain values, which a worker thread can turn into the model."""

from dataclasses import dataclass
from functools import lru_cache

from qcapp.estimation.fitting import Fit, fit_spec
from qcapp.estimation.life_data import LifeData
from qcapp.estimation.life_model import LifeModel
from qcapp.estimation.ranking import Ranking, rank_models
from qcapp.lifetime.catalogue import find_model
from qcapp.lifetime.spec import Spec

# The two choices that are rankings, not models.
USUAL, ALL = "usual", "all"


@lru_cache(maxsize=8)
def cached_ranking(data: LifeData, scope: str, method: str) -> Ranking:
    return rank_models(data, "all" if scope == ALL else None, method)


@lru_cache(maxsize=16)
def cached_fit(data: LifeData, model: str, held: tuple[tuple[str, float], ...], method: str) -> Fit:
    return fit_spec(data, Spec(find_model(model), dict(held)), method)


@dataclass(frozen=True)
class LifeChoice:
    data: LifeData | None
    model: str
    values: tuple[tuple[str, float], ...]
    method: str = "mle"
    needs_scale: bool = True

    def resolve(self) -> LifeModel:
        if self.data is None:
            spec = Spec(find_model(self.model), dict(self.values))
            return spec.distribution() if self.needs_scale else spec.up_to_scale()
        if self.model in (USUAL, ALL):
            return cached_ranking(self.data, self.model, self.method)
        return cached_fit(self.data, self.model, self.values, self.method)
