"""Writes an audit trail anew, as a forger who knows the documented hash would."""

import csv
import hashlib
import io

HASHED = ["id", "at", "actor", "action", "subject", "reason", "detail", "previous"]


def hash_of(entry):
    fields = [str(entry[name]).encode() for name in HASHED]
    return hashlib.sha256(b"".join(b"%d:%s," % (len(each), each) for each in fields)).hexdigest()


def rehashed(entries):
    """An export of the entries, numbered and chained in their present order."""
    export = io.StringIO()
    writer = csv.DictWriter(export, [*HASHED, "hash"], lineterminator="\n")
    writer.writeheader()
    previous = ""
    for number, entry in enumerate(entries, 1):
        entry = {**entry, "id": number, "previous": previous}
        previous = hash_of(entry)
        writer.writerow({**entry, "hash": previous})
    return export.getvalue()
