-- Of the run that gave the value, where they are known.
ALTER TABLE observations ADD COLUMN duration REAL; -- in seconds
ALTER TABLE observations ADD COLUMN worker TEXT;
