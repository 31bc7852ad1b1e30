#!/usr/bin/env python3
"""One day at a walk-in clinic, as a SimPy model. Prints the day's cost, or with --json more.

Patients arrive at random, with a morning rush. Each sees a nurse, then a doctor. The doors close
after ten hours and the staff stay until the last patient has left. The figures are made up.

A seed gives every staffing plan the same day: the same patients, who come at the same times and
need the same care. That is what makes common seeds pay, and it takes two habits. Each source of
noise has a stream of random numbers to itself. And all that belongs to a patient is drawn when the
patient arrives, since the order in which patients are seen depends on the plan.
"""

from __future__ import annotations

import argparse
import json
import random
from collections.abc import Iterator
from typing import Any

import simpy

ARRIVALS_BY_HOUR = (10, 16, 18, 14, 10, 9, 10, 12, 11, 7)
OPEN_MINUTES = 60 * len(ARRIVALS_BY_HOUR)
LATE_MINUTES = 60  # of overtime, past which the day ends late
NURSE_MINUTES, DOCTOR_MINUTES = 9.0, 17.0
NURSE_WAGE, DOCTOR_WAGE, WAITING_COST = 45.0, 120.0, 40.0  # an hour


class Clinic:
    def __init__(self, nurses: int, doctors: int, seed: int) -> None:
        self.arrival_stream = random.Random(f"{seed} arrivals")
        self.nurse_stream = random.Random(f"{seed} nurses")
        self.doctor_stream = random.Random(f"{seed} doctors")
        self.clock = simpy.Environment()
        self.nurses = simpy.Resource(self.clock, nurses)
        self.doctors = simpy.Resource(self.clock, doctors)
        self.patients = 0
        self.minutes_waited = 0.0

    def arrivals(self) -> Iterator[Any]:
        """A Poisson process at the peak rate, thinned to the rate of each hour."""
        peak = max(ARRIVALS_BY_HOUR)
        while self.clock.now + (gap := self.arrival_stream.expovariate(peak / 60)) < OPEN_MINUTES:
            yield self.clock.timeout(gap)
            if self.arrival_stream.random() < ARRIVALS_BY_HOUR[int(self.clock.now // 60)] / peak:
                self.patients += 1
                self.clock.process(self.patient(
                    nurse_minutes=self.nurse_stream.gammavariate(2, NURSE_MINUTES / 2),
                    doctor_minutes=self.doctor_stream.gammavariate(2, DOCTOR_MINUTES / 2)))

    def patient(self, nurse_minutes: float, doctor_minutes: float) -> Iterator[Any]:
        for staff, minutes in (self.nurses, nurse_minutes), (self.doctors, doctor_minutes):
            joined = self.clock.now
            with staff.request() as turn:
                yield turn
                self.minutes_waited += self.clock.now - joined
                yield self.clock.timeout(minutes)


def one_day(nurses: int, doctors: int, seed: int) -> dict[str, float]:
    """`wages` include overtime, and `cost` adds the patients' time. `wait` is their mean wait."""
    clinic = Clinic(nurses, doctors, seed)
    clinic.clock.process(clinic.arrivals())
    clinic.clock.run()
    minutes_paid: float = max(clinic.clock.now, OPEN_MINUTES)
    wages = minutes_paid / 60 * (nurses * NURSE_WAGE + doctors * DOCTOR_WAGE)
    return {"cost": wages + clinic.minutes_waited / 60 * WAITING_COST,
            "wages": wages,
            "wait": clinic.minutes_waited / max(clinic.patients, 1),
            "late": minutes_paid > OPEN_MINUTES + LATE_MINUTES}


def daily_cost(nurses: int, doctors: int, seed: int) -> float:
    return one_day(nurses, doctors, seed)["cost"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--nurses", "--doctors", "--seed"):
        parser.add_argument(flag, type=int, required=True)
    parser.add_argument("--json", action="store_true", help="print every output")
    options = parser.parse_args()
    day = one_day(options.nurses, options.doctors, options.seed)
    print(json.dumps(day) if options.json else day["cost"])
