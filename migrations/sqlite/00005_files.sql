-- +goose Up
-- Where the policy was last written, and a hash of the runner that a program's runs began with.
ALTER TABLE studies ADD COLUMN policy_file TEXT NOT NULL DEFAULT '';
ALTER TABLE studies ADD COLUMN build TEXT NOT NULL DEFAULT '';
