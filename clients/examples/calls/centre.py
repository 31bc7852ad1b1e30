#!/usr/bin/env python3
"""One day at a call centre. Prints what it cost in wages, waiting and lost calls.

Usage: centre.py AGENTS PLACES SEED

A caller who finds every agent busy waits in a queue of PLACES places, or is lost if that is full.
"""

import heapq
import random
import sys

DAY_MINUTES = 480
CALLS_A_MINUTE = 1.5
MEAN_CALL_MINUTES = 5
WAGE = 160
COST_OF_A_MINUTE_WAITED = 0.5
COST_OF_A_LOST_CALL = 8


def cost_of_a_day(agents: int, places: int, seed: int) -> float:
    # A stream for each source of noise, so that one seed gives every design the same callers.
    arrivals = random.Random(f"{seed} arrivals")
    talk = random.Random(f"{seed} talk")

    cost = float(agents * WAGE)
    free_at = [0.0] * agents
    queue: list[float] = []  # when each waiting caller will be answered
    now = arrivals.expovariate(CALLS_A_MINUTE)
    while now < DAY_MINUTES:
        # Drawn even for a lost call, so that later callers' lengths do not depend on the design.
        length = talk.expovariate(1 / MEAN_CALL_MINUTES)
        queue = [time for time in queue if time > now]
        answered = max(now, free_at[0])
        if answered > now and len(queue) >= places:
            cost += COST_OF_A_LOST_CALL
        else:
            cost += (answered - now) * COST_OF_A_MINUTE_WAITED
            queue.append(answered)
            heapq.heapreplace(free_at, answered + length)
        now += arrivals.expovariate(CALLS_A_MINUTE)
    return cost


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(f"{cost_of_a_day(*map(int, sys.argv[1:])):.2f}")
