-- Ending and locking a study, and a trial's protocol.

ALTER TABLE studies ADD COLUMN ended INTEGER NOT NULL DEFAULT 0; -- by a request to finish
ALTER TABLE studies ADD COLUMN locked INTEGER NOT NULL DEFAULT 0;
ALTER TABLE studies ADD COLUMN strata TEXT; -- JSON
ALTER TABLE studies ADD COLUMN looks TEXT; -- JSON
ALTER TABLE studies ADD COLUMN futility TEXT; -- JSON

-- How far a trial has come through its protocol. Without a row, it is at the start.
CREATE TABLE trial_progress (
    study INTEGER PRIMARY KEY,
    looks_passed INTEGER NOT NULL,
    held TEXT NOT NULL, -- the stop that holds, or 'continue'
    held_since INTEGER NOT NULL, -- outcomes when it was reached
    look_shares BLOB NOT NULL, -- by design
    dues BLOB NOT NULL -- by design: the sum of its probabilities before strata were balanced
) STRICT;

-- How each design has fared among the subjects of one level of a factor.
CREATE TABLE trial_levels (
    study INTEGER NOT NULL,
    factor TEXT NOT NULL,
    level TEXT NOT NULL,
    balances BLOB NOT NULL, -- by design, a pair: the subjects it was due, and those it got
    PRIMARY KEY (study, factor, level)
) STRICT, WITHOUT ROWID;

ALTER TABLE subjects ADD COLUMN strata TEXT; -- JSON: the level of each factor but the site
ALTER TABLE subjects ADD COLUMN unblindings INTEGER NOT NULL DEFAULT 0;
-- Whether the outcome that stands was entered or corrected after the first unblinding.
ALTER TABLE subjects ADD COLUMN outcome_after_unblinding INTEGER NOT NULL DEFAULT 0;
-- The id without differences of case and spacing. A step in C fills it for earlier subjects.
ALTER TABLE subjects ADD COLUMN folded TEXT NOT NULL DEFAULT '';

UPDATE subjects SET
    unblindings = max(1, (SELECT count(*) FROM audit a WHERE a.study = subjects.study
                          AND a.subject = subjects.subject AND action = 'unblind')),
    outcome_after_unblinding = state = 'observed' AND coalesce(
        (SELECT max(id) FILTER (WHERE action IN ('outcome', 'correct'))
              > min(id) FILTER (WHERE action = 'unblind')
         FROM audit a WHERE a.study = subjects.study AND a.subject = subjects.subject), 0)
WHERE unblinded;
ALTER TABLE subjects DROP COLUMN unblinded;

CREATE INDEX subjects_by_folded_id ON subjects (study, folded);
CREATE INDEX unblinded_subjects ON subjects (study) WHERE unblindings > 0;
