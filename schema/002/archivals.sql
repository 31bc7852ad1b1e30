-- The state in which each study was last archived, as its archive's label gives it. A trial with
-- subjects may be deleted while it is still in that state.
CREATE TABLE archivals (
    study INTEGER PRIMARY KEY,
    state TEXT NOT NULL
) STRICT;
