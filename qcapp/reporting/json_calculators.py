"""The calculators' results, and the lot log, as the JSON objects that the commands print."""

import json

from qcapp.estimation.intervals import Bounds
from qcapp.lifetime.exploration import Exploration
from qcapp.plain_json import records
from qcapp.project.lot_log import LogExtract
from qcapp.reliability.mission import RANK_CHANCES, Answers
from qcapp.reliability.stress_strength import StressStrength
from qcapp.reliability.suppliers import SupplierComparison
from qcapp.reporting.json_results import Json, interval
from qcapp.sampling.switching import Switching


def _bounded(name: str, found: Bounds, index: int = 0) -> Json:
    return {name: found.estimate[index], f"{name}_interval": interval(found, index)}


def reliability_json(answers: Answers) -> Json:
    asked, warranty, ranks = answers.questions, answers.warranty, answers.rank_times
    return {
        "model": answers.life.model,
        "parameters": answers.life.parameters,
        "times": [
            {"time": time}
            | {
                k: v
                for name, found in answers.at_times.items()
                for k, v in _bounded(name, found, i).items()
            }
            for i, time in enumerate(asked.times)
        ],
        "quantiles": [
            {"probability": p, **_bounded("life", answers.lives, i)}
            for i, p in enumerate(asked.fractions)
        ],
        **_bounded("mean", answers.mean),
        "sd": answers.sd,
        "warranty": warranty and {"life": warranty.estimate[0], "lower_bound": warranty.low[0]},
        "kth_failure": ranks
        and [{"probability": p, **_bounded("time", ranks, i)} for i, p in enumerate(RANK_CHANCES)],
        "confidence": answers.confidence.level,
        "interval_method": answers.mean.method,
        "warnings": answers.warnings,
    }


def stress_strength_json(result: StressStrength, target: str | None) -> Json:
    names = (
        "reliability",
        "failure_probability",
        "interval",
        "lower_bound",
        "confidence",
        "safety_factor",
    )
    return {
        **{name: getattr(result, name) for name in names},
        "ppm": 1e6 * result.failure_probability,
        "interval_method": "likelihood-ratio" if result.interval else None,
        "strength_factor": None if target is None else result.strength_factor(target),
        **{
            side: {"model": life.model, "parameters": life.parameters}
            for side, life in (("stress", result.stress), ("strength", result.strength))
        },
        "warnings": result.warnings,
    }


def suppliers_json(comparison: SupplierComparison) -> Json:
    return {
        "different": comparison.rejects("same_distribution"),
        "model": next(iter(comparison.fits.values())).model,
        "suppliers": [
            {
                "name": name,
                "parameters": comparison.fits[name].parameters,
                **_bounded("b10", lives),
                **_bounded("median", lives, 1),
            }
            for name, lives in comparison.lives.items()
        ],
        "tests": {
            name: {**vars(test), "p_value": test.p_value} for name, test in comparison.tests.items()
        },
        "outlasting": [
            {
                "first": first,
                "second": second,
                "probability": found.reliability,
                "interval": found.interval,
            }
            for (first, second), found in comparison.outlasting.items()
        ],
        "confidence": comparison.confidence.level,
        "interval_method": next(iter(comparison.lives.values())).method,
        "warnings": comparison.warnings,
    }


def exploration_json(asked: Exploration) -> Json:
    return {
        "model": asked.life.model,
        "parameters": asked.life.parameters,
        **{name: getattr(asked, name) for name in ("time", "renyi_order", "mgf_argument")},
        **{key: value for key, (_, value) in asked.properties().items()},
        "moments": asked.moments(),
        "curves": records(asked.inequality()),
        "sample": asked.sample(),
    }


def log_json(log: LogExtract, switching: Switching | None) -> Json:
    return {
        "lots": log.lots,
        "accepted": log.accepted,
        "acceptance_rate": log.acceptance_rate,
        "months": [
            dict(zip(("month", "lots", "accepted"), row, strict=True)) for row in log.months
        ],
        "next": switching
        and {
            name: getattr(switching, name) for name in ("inspection", "reduced_offered", "reason")
        },
        "entries": [
            e._asdict() | {"results": json.loads(e.results), "resubmitted": bool(e.resubmitted)}
            for e in log.entries
        ],
    }
