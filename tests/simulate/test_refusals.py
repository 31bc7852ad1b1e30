"""Bad input gets one clear message and no results."""

import json

from simulating import Case, ocba

ONE = "simulate --instance 1 --budget 50"
KERNEL = {"param": "index", "length": 1, "sd": 1}

REFUSALS = {
    "simulate --budget 50": "give one of --instance",
    "simulate --instance 1": "--budget N is required",
    "simulate --instance 10 --budget 50": "--instance must be from 1 to 9",
    "simulate --instance 1 --budget 29": "--budget must be at least 30",
    f"{ONE} --means 1,2": "give one of --instance",
    f"{ONE} --sds 1": "--sds goes with --means",
    f"{ONE} --layout wide": "--layout goes with --data",
    f"{ONE} --rule ocba-u,best": "not 'best'",
    f"{ONE} --rule ei,ei": "names ei twice",
    f"{ONE} --confidence 95": "--confidence must lie between 0 and 1",
    f"{ONE} --stop pcs=0.9,proven": "--stop takes confidence=C",
    f"{ONE} --normal": "--normal goes with --data",
    f"{ONE} --stop pcs=0.9 --confidence 0.9": "cannot be combined",
    f"{ONE} --json --csv": "not both",
    f"{ONE} --plot plot.png": "must end in .svg",
    f"{ONE} --plot no/such/folder/plot.svg": "cannot write",
    f"{ONE} --dropout 1": "--dropout must be from",
    f"{ONE} --min-share 1=0.5": "--min-share goes with --kind trial",
    f"{ONE} --kind trial --min-share 11=0.5": "no design '11'",
    f"{ONE} --kind trial --min-share 1=0.6 --min-share 2=0.6": "add up to 1.2",
    f"{ONE} --kind trial --rule oracle": "oracle cannot be combined with --kind trial",
    f"{ONE} --prior '{{\"a\": 0}}'": "a must be above 0",
    f"{ONE} --prior '{{\"lamda\": 1}}'": "prior.lamda is not a field here",
    f"{ONE} --prior '{{'": "not valid JSON",
    "simulate --means 1,1 --sds 1 --budget 9 --rule oracle": "oracle needs one best design",
    "plan --means 1,1 --sds 1": "give --indifference",
    "plan --means 1,2 --sds 1,0": "design '2' has none",
    "plan --means 1,2": "--means needs --sds",
    "plan --means 1 --sds 1": "give 2 to",
    "plan --means 1,,2 --sds 1": "item 2 is ''",
    "plan --means 1,nan --sds 1": "item 2 is 'nan'",
    "plan --means 1,1e200 --sds 1": "change the unit",
    "plan --means 1,2 --sds 1,-1": "no number below 0",
    "plan --means 1,2,3 --sds 1,1": "2 numbers for 3 designs",
    "plan --brain-cousens 1,2,3": "five numbers",
    "plan --brain-cousens 2,80,0.3,0,4": "positive C4",
    "plan --brain-cousens 2,80,0.3,600,4 --doses 1,1": "--doses must rise",
    "plan --data no-such-file.csv": "cannot read",
}
CORRELATED = [
    ({}, "", "must have either covariance or kernel"),
    ({"covariance": [[1, 2], [2, 1]]}, "", "positive definite"),
    ({"covariance": [[1, 0.5], [0, 1]]}, "", "symmetric"),
    ({"covariance": [[1, 0]]}, "", "a list of 2 rows"),
    ({"kernel": KERNEL, "mean": [1, 2, 3]}, "", "mean must be a list of 2 numbers"),
    ({"kernel": {**KERNEL, "param": "dose"}}, "", "params.dose is missing"),
    ({"kernel": {**KERNEL, "param": "nurses"}}, "", "params.nurses is missing"),
    ({"kernel": KERNEL}, "--rule ei", "The rule ei cannot be combined"),
    ({"kernel": KERNEL}, "--stop pcs=0.9", "A stop cannot be combined"),
    ({"kernel": KERNEL}, "--kind trial", "The kind trial cannot be combined"),
]
FILES = {
    "design,value\na,1\na,2\n": "a choice needs two",
    "design,value\na,1\na,2\nb,3\n": "'b' has fewer than two values",
    "design,value\na,1\na,2\nb,NA\n": "'b' has fewer than two values",
    "design,value\na,1\nb,two\n": "line 3",
}


class Refusals(Case):
    def assert_refused(self, message, *arguments, **options):
        with self.subTest(arguments):
            done = ocba(*arguments, check=False, **options)
            self.assertIn(done.returncode, (1, 2))
            self.assertIn(message, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_flags(self):
        for line, message in REFUSALS.items():
            self.assert_refused(message, line)

    def test_correlated_priors(self):
        for fields, flags, message in CORRELATED:
            self.assert_refused(message, f"simulate --means 1,2 --sds 1 --budget 9 {flags}",
                                "--correlated-prior",
                                json.dumps({"mean": 0, "a": 2, "b": 1, **fields}))

    def test_pilot_data(self):
        for text, message in FILES.items():
            self.assert_refused(message, "simulate --data - --budget 9", input=text)
