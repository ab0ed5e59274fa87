-- +goose Up
-- A study of a user's program stores none of its instances, only their number.
ALTER TABLE studies ADD COLUMN listed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE studies ADD COLUMN allowance TEXT NOT NULL DEFAULT '';

CREATE TABLE program_runs (
    study_id BIGINT NOT NULL REFERENCES studies (id),
    key      TEXT NOT NULL,
    record   TEXT NOT NULL, -- the configuration, instance, seed and result, as JSON
    PRIMARY KEY (study_id, key)
);
