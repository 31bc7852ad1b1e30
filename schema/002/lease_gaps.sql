-- Lease ids that a study has leapt over, once for each start of the daemon in which it handed out
-- work. server/study/simulation/lease_ids.h says why.
CREATE TABLE lease_gaps (
    study INTEGER NOT NULL,
    next_lease INTEGER NOT NULL, -- the first id after the gap
    skipped INTEGER NOT NULL, -- in this gap and all before it
    run INTEGER NOT NULL, -- the random number of that start
    PRIMARY KEY (study, next_lease)
) STRICT, WITHOUT ROWID;
