"""The keys that docs/commands.md promises. Add to these lists; never take from them."""

from pathlib import Path

import pytest

from tests.support import EXAMPLES

WEAK, STRONG = (EXAMPLES / f"carbon_fibre_{n}mm.csv" for n in (20, 10))
LIFE = "--model weibull:shape=2,scale=9"
TEST = f"{LIFE} --specified-life 10 --good-ratio 3 --group-size 5"
PLAN = (
    "format kind sample_size instructions warnings consumer_risk producer_risk "
    "target_consumer_risk target_producer_risk"
)
RECORD = "decide plan.json --failures 0 --record log.qcapp --supplier A --part B --lot"
FIT = (
    "model recommended status parameters held standard_errors intervals parameter_interval_method "
    "log_likelihood aic aicc bic hqic ks cvm ad w_star a_star p_values b10 median mean "
    "b10_interval median_interval life_interval_method warnings"
)
# For each command, the keys at each path. A list is entered by its first item.
PROMISED = {
    ("models",): {"models": "name parameters"},
    ("fit", WEAK, "--model weibull --time 2"): {
        "": "recommended reason",
        "data": "units failures right_censored left_censored interval_censored",
        "fits": FIT,
        "fits.times": "time reliability interval",
    },
    (f"simulate {LIFE} --sizes 9 --replicates 3 --jobs 1",): {
        "results": "sample_size method statuses",
        "results.estimates.b10": "true mean bias rmse",
    },
    (f"plan compare {TEST} --test-time 10",): {"": PLAN},
    (f"plan cheapest {TEST} --item-cost 1",): {"": PLAN},
    (f"plan table {LIFE}",): {
        "plans": "target_consumer_risk target_producer_risk good_ratio group_size time_ratio rule "
        "groups acceptance_number sample_size accept_probability"
    },
    ("plan demonstration --reliability 0.9",): {"": "items test_time failures"},
    ("plan mtbf --mtbf 9",): {"": "mtbf total_time failures"},
    ("oc plan.json",): {"oc": "fraction_nonconforming accept_probability"},
    (f"{RECORD} 2",): {"": "verdict reason entry"},
    ("lots log.qcapp",): {
        "": "lots accepted acceptance_rate",
        "entries": "id date supplier part lot verdict",
    },
    (f"reliability {LIFE} --time 1 --quantile 0.1",): {
        "": "mean sd",
        "times": "time reliability hazard mean_residual_life",
        "quantiles": "probability life",
    },
    ("stress-strength --load 2 --strength weibull --strength-data", STRONG): {
        "": "reliability failure_probability interval interval_method"
    },
    ("compare", WEAK, STRONG, "--model weibull"): {
        "": "different model",
        "suppliers": "name parameters b10 median",
    },
    (f"explore {LIFE}",): {"": "mean median mode sd skewness kurtosis"},
    ("validate",): {"": "passed checks"},
}


@pytest.mark.parametrize("command", PROMISED, ids=lambda command: command[0][:16])
def test_promised_keys_are_there(run, command):
    Path("plan.json").write_text(run("plan aql --lot-size 500 --aql 1 --json").out)
    run(f"{RECORD} 1")
    printed = run(*command, "--json").json
    for path, keys in PROMISED[command].items():
        found = printed
        for key in filter(None, path.split(".")):
            found = found[key][0] if isinstance(found[key], list) else found[key]
        assert found.keys() >= set(keys.split())
