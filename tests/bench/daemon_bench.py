"""Usage: daemon_bench.py [NAME...]. Measures the daemon, each figure beside its baseline."""

import concurrent.futures
import contextlib
import resource
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from driving import (fill_designs, finish_load, in_turns, load, megabytes, new_study, row,
                     start_load, timed)
from million import million, million_to_the_end, picture
from one_command import one_command
from questions_bench import paired, ward
from support.daemon import Daemon

MANY_DESIGNS = 100000


def optuna(processes):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, Path(__file__).with_name("optuna_loop.py"), f"{folder}/db"]
        subprocess.run([*command, "0.1"], check=True, capture_output=True)  # makes the tables
        running = [subprocess.Popen([*command, "5"], stdout=subprocess.PIPE)
                   for _ in range(processes)]
        return sum(float(process.communicate()[0]) for process in running)


def loop():
    with Daemon() as daemon:
        health, single, batch, alone = in_turns(
            lambda: load(daemon, "-"),
            lambda: load(daemon, new_study(daemon)),
            lambda: load(daemon, new_study(daemon), batch=100),
            lambda: load(daemon, new_study(daemon), connections=1))
    rate = single["results"]
    row("tell-and-ask, 64 connections", f"{rate:,.0f}/s, p99 {single['p99_ms']:.1f} ms",
        f"{rate / health['requests']:.2f} of /healthz's {health['requests']:,.0f}/s")
    row("100 results a request", f"{batch['results']:,.0f}/s",
        f"{batch['results'] / rate:.1f} times one a request")
    theirs = [optuna(processes) for processes in (1, 2, 4)]
    row("against Optuna, at its best of 1, 2 and 4 processes", f"{rate:,.0f}/s",
        f"{rate / max(theirs):,.0f} times its {max(theirs):.0f}/s")
    row("one client against one Optuna process", f"{alone['results']:,.0f}/s",
        f"{alone['results'] / theirs[0]:,.0f} times its {theirs[0]:.0f}/s")


@contextlib.contextmanager
def connections(daemon, count, path):
    """That many connections, each of which has sent a GET and seen its reply begin."""
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(socket.create_connection(("127.0.0.1", daemon.port)))
                   for _ in range(count)]
        for client in clients:
            client.sendall(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            assert b" 200 " in client.recv(1 << 16)
        yield clients


def streams():
    def watched():
        study = new_study(daemon)
        with connections(daemon, 200, f"/v1/studies/{study}/events") as clients:
            running = start_load(daemon, study)
            while running.poll() is None:
                time.sleep(0.1)
                for client in clients:
                    with contextlib.suppress(BlockingIOError):
                        client.recv(1 << 16, socket.MSG_DONTWAIT)
            return finish_load(running)

    with Daemon() as daemon:
        quiet, busy = in_turns(lambda: load(daemon, new_study(daemon)), watched)
    row("the loop with 200 event streams on its study", f"{busy['results']:,.0f}/s",
        f"{busy['results'] / quiet['results']:.2f} of {quiet['results']:,.0f}/s without")


def fresh_status(daemon, study):
    daemon.call("POST", f"/v1/studies/{study}/observations", {"design": "1", "value": 0})
    return timed(lambda: daemon.request("GET", f"/v1/studies/{study}", expect=200))


def large():
    for label, spread in (("all alike", 0), ("spread out", 5)):
        with Daemon() as daemon:
            study = new_study(daemon, [{"name": str(i + 1), "params": {"a": i % 100, "b": i // 100}}
                                       for i in range(MANY_DESIGNS)])
            fill_designs(daemon, study, MANY_DESIGNS, spread)
            time.sleep(2)  # for its history point
            alone = sorted(fresh_status(daemon, study) for _ in range(5))[2]
            running, beside = start_load(daemon, new_study(daemon), seconds=4), []
            while running.poll() is None:
                beside.append(fresh_status(daemon, study))
            figures = finish_load(running)
            row(f"full status of 100,000 designs, {label}",
                f"{alone:.2f} s; at most {max(beside):.2f} s beside the loop",
                f"the loop meanwhile: {figures['results']:,.0f}/s, p99 {figures['p99_ms']:.1f} ms")
            row("memory with those designs",
                f"{megabytes(daemon):.0f} MB; peak {megabytes(daemon, 'VmHWM'):.0f} MB")


def neighbours():
    def beside(label, action):
        running = start_load(daemon, new_study(daemon), seconds=4)
        time.sleep(0.2)
        action()
        figures = finish_load(running)
        row(f"the loop beside {label}", f"{figures['results']:,.0f}/s",
            f"p99 {figures['p99_ms']:.1f} ms, longest wait {figures['worst_ms']:.0f} ms")

    with Daemon() as daemon:
        beside("creating 100,000 designs", lambda: new_study(daemon, MANY_DESIGNS))
        rows = "design,value\n" + "".join(f"{i % 10 + 1},{i}\n" for i in range(500000))
        beside("importing 500,000 values", lambda: daemon.call(
            "POST", f"/v1/studies/{new_study(daemon)}/observations", rows,
            headers={"Content-Type": "text/csv"}))
        study = new_study(daemon, MANY_DESIGNS)
        fill_designs(daemon, study, MANY_DESIGNS, 1)
        beside("64 workers on 100,000 designs", lambda: load(daemon, study, seconds=3.5))


def growth():
    def restarted(daemon, study):
        daemon.stop()
        start = timed(lambda: (daemon.start(), daemon.call("POST", f"/v1/studies/{study}/next")))
        return {**load(daemon, study, seconds=1), "start": 1e3 * start, "memory": megabytes(daemon)}

    with Daemon() as first, Daemon() as second:
        studies = [new_study(daemon, lease_seconds=86400) for daemon in (first, second)]
        load(first, studies[0], batch=100, seconds=3600, results=1e6)
        load(second, studies[1], batch=100, seconds=3600, results=1e7)
        small, big = in_turns(lambda: restarted(first, studies[0]),
                              lambda: restarted(second, studies[1]))
        size = second.db.stat().st_size / 1e6
    for label, name, unit in (("request rate", "requests", "{:,.0f}/s"),
                              ("start-up to the first lease", "start", "{:.1f} ms"),
                              ("memory", "memory", "{:.1f} MB")):
        row(f"10 million observations: {label}", unit.format(big[name]),
            f"{big[name] / small[name]:.2f} of {unit.format(small[name])} at 1 million")
    row("10 million observations: the file", f"{size:,.0f} MB")


def memory():
    def busy_study(_):
        daemon.call("POST", f"/v1/studies/{next(unused)}/next")

    with Daemon() as daemon:
        time.sleep(0.5)
        row("memory, idle", f"{megabytes(daemon):.0f} MB")
        unused = iter([new_study(daemon) for _ in range(10000)])
        with concurrent.futures.ThreadPoolExecutor(8) as pool:
            list(pool.map(busy_study, range(10000)))
        with connections(daemon, 5000, "/healthz"):
            figures = load(daemon, new_study(daemon))
            row("memory, 10,000 studies with a lease out and 5,000 idle connections",
                f"{megabytes(daemon):.0f} MB", f"the loop meanwhile: {figures['results']:,.0f}/s")


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    usual = (loop, streams, large, neighbours, memory, growth, picture, ward, paired, one_command,
             million)
    benchmarks = {f.__name__: f for f in (*usual, million_to_the_end)}
    print("| work | measured | beside |\n|---|---|---|")
    for chosen in sys.argv[1:] or [f.__name__ for f in usual]:
        benchmarks[chosen]()
