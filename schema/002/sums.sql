-- The rest of libocba's ocba_sums, beside n, origin, sum and squares. A step in C fills them in from
-- the observations of format 1: see server/store/database/migrate_sums.c.
ALTER TABLE designs ADD COLUMN singles INTEGER NOT NULL DEFAULT 0; -- values that came one by one
ALTER TABLE designs ADD COLUMN skew REAL NOT NULL DEFAULT 0;
ALTER TABLE designs ADD COLUMN least REAL NOT NULL DEFAULT 0; -- of those values
ALTER TABLE designs ADD COLUMN greatest REAL NOT NULL DEFAULT 0;
