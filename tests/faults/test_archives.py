"""ocba archive and unarchive, and deleting all of a study."""

import gzip
import hashlib
import json
import unittest

from hosting import add_values, query, run_ocbad
from ledger import STUDY, create_study
from support.daemon import ROOT, Daemon, wait_until

TRIAL = "/v1/studies/t"
# Tables that belong to no study; and those of a study that stay with its daemon.
DAEMON_WIDE = {"studies", "lease_floors", "sqlite_sequence"}
LEFT_BEHIND = {"archivals", "purges", "replies"}


def study_tables(database):
    return {name for name, in query(database, """
        SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c
        WHERE t.type = 'table' AND c.name = 'study'""")}


def rows_of(database, study):
    """Each table's rows of the study, without its id and without a token's id."""
    rows = {}
    for table in study_tables(database) - LEFT_BEHIND - {"lease_gaps"}:
        columns = [f'"{name}"' for name, in query(
            database, "SELECT name FROM pragma_table_info(?)", table)
            if name != "study" and (table, name) != ("tokens", "id")]
        rows[table] = query(database, f"SELECT {', '.join(columns)} FROM {table}"
                            " WHERE study = (SELECT id FROM studies WHERE name = ?)", study)
    return rows


def fill_empty_tables(database, study):
    """Gives the study a made-up row in each table where it has none, whatever the schema is."""
    samples = {"INTEGER": 7, "REAL": 0.1, "TEXT": "text", "BLOB": b"\0blob"}
    (study_id,), = query(database, "SELECT id FROM studies WHERE name = ?", study)
    for table, rows in rows_of(database, study).items():
        if not rows:
            values = [study_id if name == "study" else samples[kind] for name, kind in
                      query(database, "SELECT name, type FROM pragma_table_info(?)", table)]
            query(database, f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", *values)


def labelled(database, study):
    label = {"format": "ocba-archive", "study": study, "state": "any", "bytes": len(database),
             "sha256": hashlib.sha256(database).hexdigest()}
    return json.dumps(label).encode() + b"\n" + database


def create_trial(daemon):
    daemon.call("POST", "/v1/studies", {"name": "t", "kind": "trial", "goal": "max", "designs": 3,
                                        "budget": 30, "blinded": True})
    site = daemon.call("POST", "/v1/tokens", {"role": "site", "study": "t", "site": "north"})
    for number in range(8):
        daemon.call("POST", TRIAL + "/subjects", {"subject": f"p{number}"}, token=site["token"])
        daemon.call("PUT", f"{TRIAL}/subjects/p{number}/outcome", {"value": number / 3})
    return site["token"]


class Archives(unittest.TestCase):
    def test_a_trial_moves_whole_verifies_and_goes_on(self):
        with Daemon(admin_token=True) as first, Daemon(admin_token=True) as second:
            site = create_trial(first)
            create_study(second)
            other = second.call("POST", "/v1/tokens", {"role": "viewer", "study": "s"})["token"]
            first.call("POST", TRIAL + "/lock", {"reason": "moving"})
            parts = [TRIAL + part for part in ("", "/audit", "/subjects", "/codes", "/history")]
            before = [first.call("GET", part) for part in parts]
            file = first.folder / "t.ocba"
            first.ocba("archive", "t", file, "--remove")
            first.request("GET", TRIAL, expect=404)
            self.assertEqual(file.stat().st_mode & 0o077, 0)
            for _ in range(2):
                second.ocba("unarchive", file)
            self.assertEqual([second.call("GET", part) for part in parts], before)
            second.call("POST", TRIAL + "/unlock", {"reason": "moved"})
            second.call("POST", TRIAL + "/subjects", {"subject": "next"}, token=site)
            second.request("GET", TRIAL, token=other, expect=403)
            second.ocba("audit", "verify", "t")
            self.assertIn("differs", second.ocba("unarchive", file, check=False).stderr)
            run_ocbad("--check", second.db, check=True)

    def test_a_trial_may_be_deleted_only_as_it_was_archived(self):
        with Daemon(admin_token=True) as daemon:
            create_trial(daemon)
            label = json.loads(daemon.request("GET", TRIAL + "/archive").body.partition(b"\n")[0])
            daemon.request("DELETE", TRIAL, expect=409)
            daemon.ocba("archive", "t", daemon.folder / "1")
            daemon.call("DELETE", "/v1/tokens/1")
            daemon.request("DELETE", TRIAL, expect=409)
            daemon.request("POST", TRIAL + "/archivals", {"state": label["state"], "remove": True},
                           expect=409)
            self.assertIn("exists", daemon.ocba("archive", "t", daemon.folder / "1",
                                                check=False).stderr)
            daemon.ocba("archive", "t", daemon.folder / "2")
            daemon.request("DELETE", TRIAL, expect=204)

    def test_a_token_keeps_an_id_that_is_free_however_large(self):
        with Daemon(admin_token=True) as first, Daemon(admin_token=True) as second:
            site = create_trial(first)
            query(first.db, "UPDATE tokens SET id = 1 << 50")
            second.call("PUT", TRIAL + "/archive", first.request("GET", TRIAL + "/archive").body)
            second.call("GET", TRIAL + "/subjects", token=site)
            self.assertEqual(second.call("GET", "/v1/tokens")["tokens"][0]["id"], 1 << 50)

    def test_no_token_gets_the_id_by_which_the_trail_knows_another(self):
        with Daemon(admin_token=True) as first, Daemon(admin_token=True) as second:
            create_trial(first)
            first.call("POST", "/v1/tokens", {"role": "site", "study": "t", "site": "south"})
            second.call("POST", "/v1/tokens", {"role": "viewer", "study": "*"})
            second.call("PUT", TRIAL + "/archive", first.request("GET", TRIAL + "/archive").body)
            tokens = second.call("GET", "/v1/tokens")["tokens"]
            self.assertEqual({token["id"]: token["site"] for token in tokens},
                             {1: None, 2: "south", 3: "north"})

    def test_a_part_of_the_designs_that_the_archive_lacks_is_not_removed(self):
        with Daemon() as daemon:
            create_study(daemon, designs=["a", "b"], total_designs=4)
            label = json.loads(daemon.request("GET", STUDY + "/archive").body.partition(b"\n")[0])
            daemon.call("POST", STUDY + "/design-parts", {"first": 2, "designs": ["c"]})
            daemon.request("POST", STUDY + "/archivals", {"state": label["state"], "remove": True},
                           expect=409)

    def test_leases_from_before_the_archive_count_and_later_ones_do_not(self):
        with Daemon() as first, Daemon() as second:
            create_study(first)
            first.call("POST", STUDY + "/next")
            first.ocba("archive", "s", first.folder / "s.ocba")
            first.call("POST", STUDY + "/next")
            second.ocba("unarchive", first.folder / "s.ocba")
            second.call("POST", STUDY + "/next")
            for lease, status in ((1, 200), (2, 422)):
                second.request("POST", STUDY + "/observations", {"lease": lease, "value": 1},
                               expect=status)

    def test_no_table_is_left_out_of_an_archive_or_a_deletion(self):
        with Daemon() as first, Daemon() as second:
            everything = {name for name, in query(
                first.db, "SELECT name FROM sqlite_master WHERE type = 'table'")}
            self.assertEqual(everything - study_tables(first.db), DAEMON_WIDE,
                             "name the column of a study's id `study`")
            create_study(first, name="other")
            create_study(first)
            add_values(first, "s", 6000)
            fill_empty_tables(first.db, "s")
            query(first.db, "UPDATE leases SET state = 'abandoned'")
            before, untouched = rows_of(first.db, "s"), rows_of(first.db, "other")
            archive = first.request("GET", STUDY + "/archive").body
            second.request("PUT", STUDY + "/archive", archive)
            self.assertEqual(rows_of(second.db, "s"), before)

            state = json.loads(archive.partition(b"\n")[0])["state"]
            for _ in range(2):  # as after a reply that was lost
                first.request("POST", STUDY + "/archivals", {"state": state, "remove": True},
                              {"Idempotency-Key": "k"}, expect=204)
            wait_until(lambda: not any(query(first.db, f"SELECT 1 FROM {table} WHERE study = 2")
                                       for table in study_tables(first.db)))
            self.assertEqual(rows_of(first.db, "other"), untouched)

    def test_an_archive_of_an_earlier_format_is_migrated(self):
        old = gzip.decompress((ROOT / "tests/formats/1.sqlite.gz").read_bytes())
        with Daemon() as daemon:
            daemon.request("PUT", "/v1/studies/trial/archive", labelled(old, "trial"), expect=201)
            daemon.ocba("audit", "verify", "trial")
            self.assertEqual(len(daemon.call("GET", "/v1/studies")["studies"]), 1)

    def test_an_unsound_archive_is_refused_and_leaves_nothing(self):
        with Daemon() as daemon:
            create_study(daemon)
            add_values(daemon, "s", 10)
            whole = daemon.request("GET", STUDY + "/archive").body
            daemon.call("DELETE", STUDY)
            inner = daemon.folder / "inner"

            def changed(sql):
                inner.write_bytes(whole.partition(b"\n")[2])
                query(inner, sql)
                return labelled(inner.read_bytes(), "s")
            cases = [
                (whole[:-1], "cut short"), (whole[:-1] + b"\1", "checksum"),
                (whole + b"more", "checksum"), (b"", "not an archive"),
                (labelled(b"text" * 100, "s"), "not an ocbad database"),
                (changed("PRAGMA user_version = 999"), "newer ocbad"),
                (changed("DELETE FROM observations WHERE id = 1"), "9 are stored"),
                (changed("ALTER TABLE history ADD COLUMN extra TEXT"), "its tables"),
                (changed("UPDATE studies SET name = 'other'"), "label names"),
                (changed("UPDATE studies SET design_count = 6"), "incomplete"),
                (changed("UPDATE studies SET last_lease = 1 << 60"), "lease ids"),
            ]
            for archive, reason in cases:
                reply = daemon.request("PUT", STUDY + "/archive", archive, expect=422)
                self.assertIn(reason, reply.json["detail"])
            daemon.request("PUT", "/v1/studies/renamed/archive", whole, expect=422)
            inner.write_bytes(whole[:-1])
            self.assertIn("cut short", daemon.ocba("unarchive", inner, check=False).stderr)
            self.assertEqual(daemon.call("GET", "/v1/studies")["studies"], [])
            self.assertEqual(list(daemon.folder.glob("*progress*")), [])
