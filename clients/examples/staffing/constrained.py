#!/usr/bin/env python3
"""Finds the staffing plan with the lowest wages that keeps the clinic's mean wait to 10 minutes.

It needs ocbad on PATH and no daemon running. The study is kept in clinic.db, here.
"""

from __future__ import annotations

import clinic
import ocba

PLANS = [{"name": f"{nurses} nurses, {doctors} doctors",
          "params": {"nurses": nurses, "doctors": doctors}}
         for nurses in (2, 3, 4) for doctors in (3, 4, 5, 6)]


def simulate(lease: ocba.Lease) -> dict[str, float]:
    return clinic.one_day(**lease.params, seed=lease.seed)


def main() -> None:
    with ocba.local("clinic.db") as client:
        study = client.create(
            "short-waits", goal="min", designs=PLANS, budget=2000, seed=1,
            outputs=["wages", {"name": "wait", "unit": "min"}, {"name": "late", "type": "binary"}],
            constraints=[{"output": "wait", "max": 10, "tolerance": 0.5}],
            common_seeds=True, stop={"confidence": 0.95})
        status = study.run(simulate)

    for plan in status["designs"]:
        wages, wait, late = (plan["outputs"][name]["mean"] for name in ("wages", "wait", "late"))
        print(f"{plan['name']}: wages {wages:5.0f}, wait {wait:5.1f} min, "
              f"{late:4.0%} of days end late, from {plan['n']} days")
    print(f"best: {status['best']}, after {status['observed']} days")


if __name__ == "__main__":
    main()
