-- +goose Up
CREATE TABLE instances (
    hash          TEXT PRIMARY KEY,
    content       TEXT NOT NULL, -- the JSON instance format
    activities    INTEGER NOT NULL,
    resources     INTEGER NOT NULL,
    nc            REAL NOT NULL,
    rf            REAL NOT NULL,
    rs            REAL NOT NULL,
    os            REAL NOT NULL,
    critical_path INTEGER NOT NULL
);

-- A study has a row for each run: the first tuning and every re-tuning.
CREATE TABLE studies (
    id         INTEGER PRIMARY KEY,
    name       TEXT NOT NULL,
    run        INTEGER NOT NULL,
    state      TEXT NOT NULL,
    cause      TEXT NOT NULL,
    settings   TEXT NOT NULL,
    data       TEXT NOT NULL,
    start      TEXT NOT NULL, -- the policy file that the search began from, or empty
    max_trials INTEGER NOT NULL,
    max_time   INTEGER NOT NULL, -- nanoseconds
    created_at DATETIME NOT NULL,
    UNIQUE (name, run)
);

CREATE TABLE study_instances (
    study_id INTEGER NOT NULL REFERENCES studies (id),
    hash     TEXT NOT NULL REFERENCES instances (hash),
    name     TEXT NOT NULL,
    PRIMARY KEY (study_id, hash)
);

CREATE TABLE trials (
    study_id   INTEGER NOT NULL REFERENCES studies (id),
    number     INTEGER NOT NULL,
    state      TEXT NOT NULL,
    budget     INTEGER NOT NULL,
    niche      TEXT NOT NULL,
    params     TEXT NOT NULL,
    value      REAL NOT NULL,
    difference REAL NOT NULL,
    runs       INTEGER NOT NULL,
    schedules  INTEGER NOT NULL,
    elapsed    INTEGER NOT NULL, -- nanoseconds
    PRIMARY KEY (study_id, number)
);
CREATE INDEX trials_by_state ON trials (study_id, state);

CREATE TABLE policy_versions (
    study      TEXT NOT NULL,
    version    INTEGER NOT NULL,
    run        INTEGER NOT NULL,
    accepted   BOOLEAN NOT NULL,
    decision   TEXT NOT NULL,
    evidence   TEXT,
    file       TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (study, version)
);

-- What the daemon must remember of a study across restarts.
CREATE TABLE controls (
    study        TEXT PRIMARY KEY,
    paused       BOOLEAN NOT NULL,
    wanted_run   INTEGER NOT NULL, -- a run is due while the latest has a lower number
    cause        TEXT NOT NULL, -- of that run
    scheduled_at DATETIME NOT NULL -- cron times up to here have been dealt with
);
