-- +goose Up
-- The runs of any target. Each row is some runs of one configuration. program_runs is only read now.
CREATE TABLE ledger (
    study_id INTEGER NOT NULL REFERENCES studies (id),
    number   INTEGER NOT NULL,
    entry    TEXT NOT NULL, -- the stage, the trial or method, and each run's instance, seed, cost and seconds, as JSON
    PRIMARY KEY (study_id, number)
);

CREATE TABLE roles (
    study_id INTEGER NOT NULL REFERENCES studies (id),
    key      TEXT NOT NULL,
    name     TEXT NOT NULL,
    role     TEXT NOT NULL,
    PRIMARY KEY (study_id, key)
);

-- What repeats the run: the version of rcptune that began it, and its command line if it had one.
ALTER TABLE studies ADD COLUMN made_by TEXT NOT NULL DEFAULT '';
ALTER TABLE studies ADD COLUMN command TEXT NOT NULL DEFAULT '';
