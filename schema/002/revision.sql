-- The revision of the method that a study runs under. A trial keeps the one that it began with,
-- since its assignments must replay. A simulation has no such tie, and gains the safer stops.
ALTER TABLE studies ADD COLUMN revision INTEGER NOT NULL DEFAULT 1;
UPDATE studies SET revision = 2 WHERE kind = 'simulation';
