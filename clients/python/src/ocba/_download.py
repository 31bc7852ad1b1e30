"""Saving an export or a backup, whole or not at all.

HTTP/1.0 ends a reply by closing the connection, so a proxy that speaks it can pass on a part as if
it were the whole. A request therefore names a random mark, which the daemon sends after the last
byte.
"""

from __future__ import annotations

import contextlib
import http.client
import os
import tempfile
from collections.abc import Iterator
from typing import BinaryIO

END_MARK_HEADER = "Ocba-End-Mark"
BLOCK_BYTES = 1 << 16


def receive(response: http.client.HTTPResponse, sink: BinaryIO, mark: str) -> bool:
    """Replaces what `sink` holds with the body, without the mark. True if that is all of it."""
    sink.seek(0)
    sink.truncate()
    is_framed = response.chunked or response.length is not None
    tail = b""
    while block := response.read(BLOCK_BYTES):
        try:
            sink.write(block)
            sink.flush()
        except OSError as error:
            raise CannotSave from error
        tail = (tail + block)[-len(mark):]
    if tail == mark.encode():
        sink.truncate(sink.tell() - len(mark))
        return True
    # An earlier version of the daemon neither repeats the header nor sends the mark.
    return response.getheader(END_MARK_HEADER) != mark and is_framed and not response.length


class CannotSave(Exception):
    """Carries an OSError of the disk past the code that would retry one of the network."""


@contextlib.contextmanager
def replacing(file: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that only its owner can read. It becomes `file` unless the block raises."""
    target = os.path.realpath(file)
    if os.path.exists(target) and not os.path.isfile(target):
        raise ValueError(f"{os.fspath(file)} is not a plain file")
    if os.path.exists(target + "-wal"):
        raise ValueError(f"will not replace {os.fspath(file)}: the -wal file beside it shows a "
                         "database in use")
    descriptor, partial = tempfile.mkstemp(prefix=os.path.basename(target) + ".",
                                           dir=os.path.dirname(target))
    try:
        with open(descriptor, "wb") as sink:
            yield sink
            sink.flush()
            os.fsync(descriptor)
        os.replace(partial, target)
    except CannotSave as trouble:
        raise trouble.__cause__ or trouble from None
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(partial)
