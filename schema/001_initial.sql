-- Format 1. Times are milliseconds since 1970. A blob of numbers is little-endian IEEE doubles.
-- Designs are numbered from 0 within a study; every other id counts from 1.

CREATE TABLE studies (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    uid TEXT NOT NULL,
    fingerprint TEXT NOT NULL, -- of the request that created it
    created_at INTEGER NOT NULL,
    kind TEXT NOT NULL,
    goal TEXT NOT NULL,
    n0 INTEGER NOT NULL,
    indifference REAL NOT NULL,
    prior_mean REAL NOT NULL,
    prior_lambda REAL NOT NULL,
    prior_a REAL NOT NULL,
    prior_b REAL NOT NULL,
    correlated INTEGER NOT NULL,
    seed INTEGER NOT NULL,
    blinded INTEGER NOT NULL,
    initial_designs INTEGER NOT NULL,
    -- Settings that can change.
    budget INTEGER NOT NULL,
    rule TEXT NOT NULL,
    stop TEXT NOT NULL,
    stop_level REAL NOT NULL,
    lease_seconds REAL NOT NULL,
    max_pending INTEGER NOT NULL, -- 0 for the default
    outcome_days REAL NOT NULL,
    paused INTEGER NOT NULL,
    -- Progress.
    state TEXT NOT NULL,
    finish_reason TEXT NOT NULL,
    design_count INTEGER NOT NULL,
    observed INTEGER NOT NULL,
    pending INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    last_lease INTEGER NOT NULL,
    last_observation INTEGER NOT NULL,
    history_at INTEGER NOT NULL, -- `observed` at the last history point
    version INTEGER NOT NULL -- rises with every commit that changes the study
) STRICT;

-- Where a new study's lease ids start, so that it takes no result meant for an earlier one of its
-- name, which was deleted or which a restore lost.
CREATE TABLE lease_floors (
    name TEXT PRIMARY KEY, -- '*' for every name
    last_lease INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Deleted studies whose observations are still being removed, a few at a time. Ids are not reused.
CREATE TABLE purges (
    study INTEGER PRIMARY KEY
) STRICT;

CREATE TABLE correlated_priors (
    study INTEGER PRIMARY KEY,
    a REAL NOT NULL,
    b REAL NOT NULL,
    kernel TEXT, -- JSON, if the covariance came from one
    mean BLOB NOT NULL,
    covariance BLOB NOT NULL
) STRICT;

CREATE TABLE designs (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    prior_mean REAL, -- NULL: the study's prior
    prior_lambda REAL,
    prior_a REAL,
    prior_b REAL,
    min_share REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'open',
    -- The posterior's state: count, first value, sum about it, and sum of squared deviations.
    n INTEGER NOT NULL DEFAULT 0,
    origin REAL NOT NULL DEFAULT 0,
    sum REAL NOT NULL DEFAULT 0,
    squares REAL NOT NULL DEFAULT 0,
    pending INTEGER NOT NULL DEFAULT 0,
    issued INTEGER NOT NULL DEFAULT 0, -- replications or subjects so far
    abandoned_in_a_row INTEGER NOT NULL DEFAULT 0,
    lost INTEGER NOT NULL DEFAULT 0, -- leases that spent their attempts, or missing outcomes
    PRIMARY KEY (study, id)
) STRICT, WITHOUT ROWID;

-- Apart from `designs`, whose rows are rewritten with every result and so are kept small.
CREATE TABLE design_texts (
    study INTEGER NOT NULL,
    design INTEGER NOT NULL,
    params TEXT, -- JSON
    closed_reason TEXT,
    PRIMARY KEY (study, design)
) STRICT, WITHOUT ROWID;

-- Leases without a result. A result replaces its lease with an observation.
CREATE TABLE leases (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL,
    design INTEGER NOT NULL,
    replication INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    state TEXT NOT NULL,
    worker TEXT,
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (study, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE observations (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL, -- in order of arrival
    design INTEGER NOT NULL,
    value REAL NOT NULL, -- a summary's mean
    n INTEGER NOT NULL,
    variance REAL, -- of a summary
    lease INTEGER,
    replication INTEGER,
    key TEXT,
    subject TEXT,
    observed_at INTEGER NOT NULL,
    first_value REAL, -- as reported, if it has been corrected
    void INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (study, id)
) STRICT, WITHOUT ROWID;
CREATE UNIQUE INDEX observations_by_lease ON observations (study, lease) WHERE lease IS NOT NULL;
CREATE UNIQUE INDEX observations_by_key ON observations (study, key) WHERE key IS NOT NULL;

CREATE TABLE failures (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL,
    lease INTEGER NOT NULL,
    design INTEGER NOT NULL,
    replication INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    worker TEXT,
    error TEXT NOT NULL,
    at INTEGER NOT NULL,
    PRIMARY KEY (study, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE subjects (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL, -- in order of enrolment
    subject TEXT NOT NULL,
    site TEXT,
    id_at_site INTEGER NOT NULL, -- a site pages by this, since `id` tells of other sites
    design INTEGER NOT NULL,
    code TEXT,
    probabilities BLOB NOT NULL,
    draw REAL NOT NULL,
    enrolled_at INTEGER NOT NULL,
    state TEXT NOT NULL,
    missing TEXT,
    observation INTEGER,
    unblinded INTEGER NOT NULL,
    PRIMARY KEY (study, id),
    UNIQUE (study, subject),
    UNIQUE (study, code),
    UNIQUE (study, site, id_at_site)
) STRICT, WITHOUT ROWID;

CREATE TABLE history (
    study INTEGER NOT NULL,
    observed INTEGER NOT NULL,
    at INTEGER NOT NULL,
    best INTEGER,
    pcs REAL,
    log10_pfs REAL,
    shares BLOB NOT NULL, -- pairs of design and share
    PRIMARY KEY (study, observed)
) STRICT, WITHOUT ROWID;

CREATE TABLE audit (
    study INTEGER NOT NULL,
    id INTEGER NOT NULL,
    at TEXT NOT NULL, -- RFC 3339, as hashed
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    reason TEXT NOT NULL,
    detail TEXT NOT NULL,
    previous TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (study, id)
) STRICT, WITHOUT ROWID;
CREATE TRIGGER audit_is_never_changed BEFORE UPDATE ON audit
BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;
CREATE TRIGGER audit_goes_only_with_its_study BEFORE DELETE ON audit
WHEN EXISTS (SELECT 1 FROM studies WHERE id = OLD.study)
BEGIN SELECT RAISE(ABORT, 'the audit trail is append-only'); END;

-- Files already imported, known by a digest of their rows.
CREATE TABLE imports (
    study INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    digest TEXT NOT NULL,
    PRIMARY KEY (study, row_count, digest)
) STRICT, WITHOUT ROWID;

CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    hash TEXT NOT NULL UNIQUE,
    role TEXT NOT NULL,
    study INTEGER, -- NULL: every study
    site TEXT,
    label TEXT,
    created_at INTEGER NOT NULL,
    revoked_at INTEGER
) STRICT;

-- First replies to requests with an Idempotency-Key.
CREATE TABLE replies (
    id INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE, -- a digest of the caller and the key
    request TEXT NOT NULL, -- a digest of the request
    study INTEGER,
    at INTEGER NOT NULL,
    bytes_so_far INTEGER NOT NULL, -- a running total, to prune by size
    status INTEGER NOT NULL,
    body BLOB NOT NULL
) STRICT;
