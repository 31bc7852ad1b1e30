#!/usr/bin/env python3
"""One day at a walk-in clinic, as a SimPy model. Prints the day's cost.

Patients arrive at random, with a morning rush. Each sees a nurse, then a doctor. The doors close
after ten hours and the staff stay until the last patient has left. The figures are made up.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Iterator
from typing import Any

import simpy

ARRIVALS_BY_HOUR = (10, 16, 18, 14, 10, 9, 10, 12, 11, 7)
OPEN_MINUTES = 60 * len(ARRIVALS_BY_HOUR)
NURSE_MINUTES, DOCTOR_MINUTES = 9.0, 17.0
NURSE_WAGE, DOCTOR_WAGE, WAITING_COST = 45.0, 120.0, 40.0  # an hour


class Clinic:
    def __init__(self, nurses: int, doctors: int, seed: int) -> None:
        self.random = random.Random(seed)
        self.clock = simpy.Environment()
        self.stages = [(simpy.Resource(self.clock, nurses), NURSE_MINUTES),
                       (simpy.Resource(self.clock, doctors), DOCTOR_MINUTES)]
        self.minutes_waited = 0.0

    def arrivals(self) -> Iterator[Any]:
        """A Poisson process at the peak rate, thinned to the rate of each hour."""
        peak = max(ARRIVALS_BY_HOUR)
        while self.clock.now + (gap := self.random.expovariate(peak / 60)) < OPEN_MINUTES:
            yield self.clock.timeout(gap)
            if self.random.random() < ARRIVALS_BY_HOUR[int(self.clock.now // 60)] / peak:
                self.clock.process(self.patient())

    def patient(self) -> Iterator[Any]:
        for staff, mean_minutes in self.stages:
            joined = self.clock.now
            with staff.request() as turn:
                yield turn
                self.minutes_waited += self.clock.now - joined
                yield self.clock.timeout(self.random.gammavariate(2, mean_minutes / 2))


def daily_cost(nurses: int, doctors: int, seed: int) -> float:
    """Wages, overtime included, plus the cost of the patients' waiting."""
    clinic = Clinic(nurses, doctors, seed)
    clinic.clock.process(clinic.arrivals())
    clinic.clock.run()
    minutes_paid: float = max(clinic.clock.now, OPEN_MINUTES)
    wages = nurses * NURSE_WAGE + doctors * DOCTOR_WAGE
    return (minutes_paid * wages + clinic.minutes_waited * WAITING_COST) / 60


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--nurses", "--doctors", "--seed"):
        parser.add_argument(flag, type=int, required=True)
    print(daily_cost(**vars(parser.parse_args())))
