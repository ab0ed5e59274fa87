-- +goose Up
-- Empty in the trials of earlier releases, whose search took another course.
ALTER TABLE trials ADD COLUMN proposer TEXT NOT NULL DEFAULT '';
-- The run takes no new trial, and ends on those that it has.
ALTER TABLE studies ADD COLUMN closing BOOLEAN NOT NULL DEFAULT FALSE;
