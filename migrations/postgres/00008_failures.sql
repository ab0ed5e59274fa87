-- +goose Up
-- Why a trial's run gave no cost.
ALTER TABLE trials ADD COLUMN failure TEXT NOT NULL DEFAULT '';
-- The last release stored such a trial of a program as pruned, with the value 0.
UPDATE trials SET state = 'failed', failure = 'its run gave no cost'
WHERE state = 'pruned' AND runs = 1 AND value = 0 AND difference = 0
  AND study_id IN (SELECT id FROM studies WHERE listed > 0 AND made_by <> '');

-- A program's parameters and settings as JSON, so that a refusal to resume can say what has changed.
ALTER TABLE studies ADD COLUMN definition TEXT NOT NULL DEFAULT '';
-- The folder or archive that an instance came from.
ALTER TABLE study_instances ADD COLUMN set_name TEXT NOT NULL DEFAULT '';
