-- +goose Up
-- Sorting and summing read this instead of the trials, whose parameters are long.
CREATE INDEX trials_in_brief ON trials (study_id, budget, number, state, value, difference, runs, schedules);
