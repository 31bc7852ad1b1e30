-- What a study asks. Each TEXT is the setting's JSON, or NULL for its default.
ALTER TABLE studies ADD COLUMN outputs TEXT;
ALTER TABLE studies ADD COLUMN objective TEXT;
ALTER TABLE studies ADD COLUMN constraints TEXT;
ALTER TABLE studies ADD COLUMN top INTEGER NOT NULL DEFAULT 1;
ALTER TABLE studies ADD COLUMN control TEXT;
ALTER TABLE studies ADD COLUMN common_seeds INTEGER NOT NULL DEFAULT 0;

-- The design's param that is the objective, if one is.
ALTER TABLE designs ADD COLUMN known_objective REAL NOT NULL DEFAULT 0;

-- The rest is NULL in a study of one output. With several, the older columns hold the main output:
-- the objective or, if that is a param, the output of the first constraint.

-- Eight numbers for each output: n, origin, sum, squares, singles, skew, least and greatest.
ALTER TABLE designs ADD COLUMN output_sums BLOB;
-- A number for each output, NaN where it is absent. A summary has its means, then its variances.
ALTER TABLE observations ADD COLUMN outputs BLOB;
-- The values as reported, if they have been corrected.
ALTER TABLE observations ADD COLUMN first_outputs BLOB;

-- With common seeds, the observations that have been corrected or voided. By these a file that is
-- imported again is known, though its values no longer stand.
CREATE TABLE amended_replications (
    study INTEGER NOT NULL,
    design INTEGER NOT NULL,
    replication INTEGER NOT NULL,
    observation INTEGER NOT NULL,
    PRIMARY KEY (study, design, replication, observation)
) STRICT, WITHOUT ROWID;

-- The selected designs, best first, where `top` is over 1. Otherwise `best` says all.
ALTER TABLE history ADD COLUMN selected BLOB;
