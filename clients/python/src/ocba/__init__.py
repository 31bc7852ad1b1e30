"""Client for ocbad, which decides which design to simulate next.

    with ocba.local("staffing.db") as client:  # or ocba.connect(), for a daemon that is running
        study = client.create("staffing", goal="min", designs=["a", "b"], budget=500)
        status = study.run(lambda lease: simulate(lease.design, lease.seed))
    print(status["best"], status["pcs"])

Arguments and the keys of replies have the names that they have in the HTTP API.
"""

from ._client import Client, connect
from ._errors import APIError, Error, SimulatorError, Unreachable
from ._leases import Lease
from ._local import LocalClient, local
from ._study import Study

__all__ = [
    "APIError",
    "Client",
    "Error",
    "Lease",
    "LocalClient",
    "SimulatorError",
    "Study",
    "Unreachable",
    "connect",
    "local",
]
__version__ = "0.2.0"
