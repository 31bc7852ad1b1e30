-- Leases that were given back do not count against a replication's attempts. They are counted
-- apart, so that `attempt` can rise with every holder and so tell one holder from the next.
ALTER TABLE leases ADD COLUMN releases INTEGER NOT NULL DEFAULT 0;
