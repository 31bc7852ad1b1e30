"""The daemon built with faults.c, and the switches that make it fail."""

import ctypes
import mmap
import tempfile
from pathlib import Path

from support.daemon import BUILD, Daemon

DISK_FULL, IO_ERROR = 13, 10  # SQLite's codes
FOR_EVER = 2 ** 62
SECTOR = 4096


class Control(ctypes.Structure):
    _fields_ = [(name, ctypes.c_int64) for name in
                ("operations", "first_to_fail", "last_to_fail", "error", "clock_offset")]


class FaultyDaemon(Daemon):
    def __init__(self, shadow=False, pragma=None, **options):
        self.control_file = tempfile.NamedTemporaryFile()
        self.control_file.truncate(ctypes.sizeof(Control))
        self.control = Control.from_buffer(mmap.mmap(self.control_file.fileno(), 0))
        env = {"FAULT_CONTROL": self.control_file.name}
        env.update({"FAULT_SHADOW": "1"} if shadow else {})
        env.update({"FAULT_PRAGMA": pragma} if pragma else {})
        super().__init__(program=BUILD / "tests/ocbad-faulty", env=env, **options)

    def fail(self, error, after=0, count=FOR_EVER):
        """Fails `count` operations on the disk, once `after` more have succeeded."""
        self.control.error = error
        self.control.first_to_fail = self.control.operations + after + 1
        self.control.last_to_fail = self.control.operations + after + count

    def mend(self):
        """Returns whether any operation has failed since `fail`."""
        self.control.last_to_fail = 0
        return self.control.operations >= self.control.first_to_fail

    def cut_power(self, chance, survival):
        """Kills the daemon. Each sector that was not synced survives with that probability."""
        self.kill()
        Path(f"{self.db}-shm").unlink(missing_ok=True)
        for file in (self.db, Path(f"{self.db}-wal")):
            shadow = Path(f"{file}.synced")
            disk = bytearray(shadow.read_bytes() if shadow.exists() else b"")
            cached = file.read_bytes()
            for start in range(0, len(cached), SECTOR):
                sector = cached[start:start + SECTOR]
                if sector != disk[start:start + SECTOR] and chance.random() < survival:
                    disk.extend(bytes(max(0, start - len(disk))))
                    disk[start:start + len(sector)] = sector
            file.write_bytes(disk)
            shadow.write_bytes(disk)

    def close(self):
        with self.control_file:
            super().close()
