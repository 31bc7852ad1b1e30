#!/usr/bin/env python3
"""Chooses the clinic's cheapest staffing plan, running the days on a Dask cluster."""

from __future__ import annotations

import argparse

import distributed

import clinic
import ocba

PLANS = [{"name": f"{nurses} nurses, {doctors} doctors",
          "params": {"nurses": nurses, "doctors": doctors}}
         for nurses in (2, 3, 4) for doctors in (3, 4, 5, 6)]


def simulate(lease: ocba.Lease) -> float:
    return clinic.daily_cost(**lease.params, seed=lease.seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scheduler", help="its address (default: start a cluster here)")
    parser.add_argument("--study", default="clinic")
    parser.add_argument("--budget", type=int, default=1000)
    options = parser.parse_args()

    study = ocba.connect().create(options.study, goal="min", designs=PLANS, budget=options.budget,
                                  rule="ocba-u-plus")
    with distributed.Client(options.scheduler) as dask:
        dask.upload_file(clinic.__file__)
        dask.wait_for_workers(1)
        # Two tasks a thread, so that none idles while its next lease is fetched.
        jobs = 2 * sum(dask.nthreads().values())
        status = study.run(simulate, executor=dask.get_executor(), jobs=jobs)

    for plan in status["designs"]:
        print(f"{plan['name']}: {plan['mean']:6.0f} a day, from {plan['n']} days")
    print(f"best: {status['best']} (wrong with probability {10 ** status['log10_pfs']:.2g})")


if __name__ == "__main__":
    main()
