"""How much common seeds quieten a difference in the clinic example, by how it draws its numbers."""

import statistics

import clinic

SEEDS = range(1000)


class OneStreamClinic(clinic.Clinic):
    """As most models are written: one generator, drawn from when each service begins."""

    def patient(self, nurse_minutes, doctor_minutes):
        stages = (self.nurses, clinic.NURSE_MINUTES), (self.doctors, clinic.DOCTOR_MINUTES)
        for staff, mean_minutes in stages:
            joined = self.clock.now
            with staff.request() as turn:
                yield turn
                self.minutes_waited += self.clock.now - joined
                yield self.clock.timeout(self.arrival_stream.gammavariate(2, mean_minutes / 2))


def variance_saved():
    three, four = ([clinic.daily_cost(nurses, 4, seed) for seed in SEEDS] for nurses in (3, 4))
    differences = [first - second for first, second in zip(three, four)]
    on_separate_seeds = statistics.variance(three) + statistics.variance(four)
    return on_separate_seeds / statistics.variance(differences)


if __name__ == "__main__":
    print(f"a stream for each source of noise: {variance_saved():.1f} times less variance")
    clinic.Clinic = OneStreamClinic
    print(f"one generator for everything: {variance_saved():.1f} times less variance")
