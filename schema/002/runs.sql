-- Of the run that gave the value, where they are known.
ALTER TABLE observations ADD COLUMN duration REAL; -- in seconds
ALTER TABLE observations ADD COLUMN worker TEXT;

-- Lately, the longest that a lease was out without running: queued at its worker, or on its way back.
ALTER TABLE studies ADD COLUMN queue_seconds REAL NOT NULL DEFAULT 0;
