"""ocba.local: a database file in place of a daemon's address."""

from __future__ import annotations

import atexit
import json
import os
import shutil
import socket
import subprocess
import threading

from ._client import Client
from ._errors import Error, Unreachable
from ._leases import release_orphans
from ._transport import Reply, Request, Transport
from ._values import JSON

# Nobody restarts a private daemon, so only a passing fault of the disk is worth waiting for.
RETRY_SECONDS = 5.0
HOW_TO_GET_IT = ("In a checkout of ocbad, run `make && sudo make install`, or install its Debian "
                 "package. If it is built but not on PATH, pass program='build/ocbad'")


def local(file: str | os.PathLike[str], *,
          program: str | os.PathLike[str] = "ocbad") -> LocalClient:
    """Starts a private daemon on `file`, which is created if need be, and returns its client.

    The daemon ends with the `with` block, with `close()`, or with this process, however that ends.
    Other users of the machine cannot use it. Raises Error if it cannot start.
    """
    found = shutil.which(os.fspath(program))
    if not found:
        raise Error(f"ocba.local needs the program ocbad, and there is no {os.fspath(program)!r}"
                    f" to run. {HOW_TO_GET_IT}")
    return LocalClient(PrivateDaemon(found, os.fspath(file)))


class PrivateDaemon:
    """An `ocbad --private`. One socket is all three of its standard streams."""

    def __init__(self, program: str, file: str) -> None:
        self._owner = os.getpid()
        self._channel, theirs = socket.socketpair()
        self._channel.settimeout(None)
        self._lines = self._channel.makefile(errors="replace")
        with theirs:
            theirs.settimeout(None)
            self._process = subprocess.Popen([program, "--private", file], stdin=theirs.fileno(),
                                             stdout=theirs.fileno(), stderr=theirs.fileno())
        self.is_stopped = False
        line = self._lines.readline().strip()
        if not line.startswith("{"):
            self.stop()
            if "no option --private" in line:
                line = f"{program} is older than this package. {HOW_TO_GET_IT}"
            raise Error(line or f"{program} ended without a word")
        self.address: JSON = json.loads(line)
        atexit.register(self.stop)

    def stop(self) -> None:
        """Returns once the file is closed, unless other programs are still using it."""
        if self.is_stopped or os.getpid() != self._owner:  # A forked child leaves it running.
            return
        self.is_stopped = True
        atexit.unregister(self.stop)
        with self._channel, self._lines:
            self._channel.shutdown(socket.SHUT_WR)
            stays_for_others = self._lines.readline() == "staying\n"
        if stays_for_others:
            threading.Thread(target=self._process.wait, name="ocba-reap", daemon=True).start()
        else:
            self._process.wait()


class PrivateTransport(Transport):
    def __init__(self, daemon: PrivateDaemon) -> None:
        super().__init__(daemon.address["url"], daemon.address["token"], None, RETRY_SECONDS)
        self._daemon = daemon
        self._begun: set[str] = set()

    def send(self, request: Request, within: float | None = None) -> Reply:
        if self._daemon.is_stopped:
            raise Unreachable("this client is closed. Use it and its studies inside the `with` "
                              "block, or call ocba.local again")
        return super().send(request, within)

    def before_work(self, study_path: str) -> None:
        is_first_use = study_path not in self._begun and not self._daemon.address["shared"]
        self._begun.add(study_path)
        release_orphans(self, study_path, all_gone=is_first_use)


class LocalClient(Client):
    """The client of a private daemon. Made by `local`."""

    def __init__(self, daemon: PrivateDaemon) -> None:
        super().__init__(PrivateTransport(daemon))
        self._daemon = daemon

    def __enter__(self) -> LocalClient:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def dashboard(self) -> str:
        """The address to open in a browser. It holds the daemon's token."""
        return "{url}/#token={token}/".format(**self._daemon.address)

    def close(self) -> None:
        """Ends the daemon. All that it acknowledged is in the file."""
        self._daemon.stop()
