-- +goose Up
-- Why a tuning last stopped on an error, and which files had arrived if those began it.
ALTER TABLE studies ADD COLUMN failure TEXT NOT NULL DEFAULT '';
ALTER TABLE studies ADD COLUMN arrivals TEXT NOT NULL DEFAULT '';
-- An old tuning may have given up its trials and runs, and the instances that a later one has too. It keeps their numbers.
ALTER TABLE studies ADD COLUMN dropped BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE studies ADD COLUMN dropped_trials INTEGER NOT NULL DEFAULT 0;
ALTER TABLE studies ADD COLUMN dropped_instances INTEGER NOT NULL DEFAULT 0;
