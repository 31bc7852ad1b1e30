"""Usage: optuna_loop.py DATABASE SECONDS. Prints the ask-and-tell pairs a second that it made."""

import random
import sys
import time

import optuna

optuna.logging.set_verbosity(optuna.logging.ERROR)
# The random sampler is Optuna's quickest, so this times its storage.
study = optuna.create_study(study_name="s", storage=f"sqlite:///{sys.argv[1]}", load_if_exists=True,
                            sampler=optuna.samplers.RandomSampler())
pairs, start = 0, time.monotonic()
while time.monotonic() - start < float(sys.argv[2]):
    trial = study.ask()
    study.tell(trial, random.gauss(trial.suggest_int("design", 1, 10) / 2, 5))
    pairs += 1
print(pairs / (time.monotonic() - start))
