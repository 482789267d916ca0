"""From a supplier's life data to a verdict on a lot. Writes lot-17.xlsx in the current folder."""

from pathlib import Path

import qcapp

SUPPLIER_DATA = Path(__file__).parent / "data" / "supplier_relays.xlsx"
# Made-up results of the test: the failures in each group.
FAILURES = [1, 0, 2]


def main() -> None:
    data = qcapp.read_life_data(SUPPLIER_DATA)
    ranking = qcapp.rank_models(data)
    if ranking.recommended is None:
        raise SystemExit(ranking.reason)
    print(f"Model: {ranking.recommended.model}. {ranking.reason}")

    # A lot with a median life of only 1,000 h should fail, and one with twice that should pass.
    plan = qcapp.design_group_plan(
        ranking,
        specified_life=1000,
        test_time=1000,
        good_ratio=2,
        group_size=5,
        rule="total",
        guard="consumer",
    )
    print(f"Plan: {plan.instructions}")

    decision = plan.decide(FAILURES)
    print(f"Verdict: {decision.verdict}. {decision.reason}")
    qcapp.write_report("lot-17.xlsx", ranking, plan, decision, supplier="Acme", lot="17")


if __name__ == "__main__":
    main()
