-- Leases that were given back do not count against a replication's attempts. They are counted
-- apart, so that `attempt` can rise with every holder and so tell one holder from the next.
ALTER TABLE leases ADD COLUMN releases INTEGER NOT NULL DEFAULT 0;
-- Format 1 took the attempt back.
UPDATE leases SET attempt = attempt + 1, releases = 1 WHERE state = 'released';

-- When its holder took it. NULL if an earlier holder may still be at work on it.
ALTER TABLE leases ADD COLUMN taken_at INTEGER;

-- A simulation's pending work is counted from its leases, so that issuing one leaves its design's
-- row alone. For the same reason `issued` need not include the replications that are pending.
UPDATE designs SET pending = 0
WHERE pending != 0 AND study IN (SELECT id FROM studies WHERE kind = 'simulation');
