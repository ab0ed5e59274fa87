-- +goose Up
-- The results of River jobs, until the coordinator has read them. The key is a
-- hash of the batch, so a batch that runs twice is stored once.
CREATE TABLE evaluations (
    key        TEXT PRIMARY KEY,
    result     TEXT NOT NULL,
    created_at TIMESTAMPTZ NOT NULL DEFAULT now()
);

CREATE TABLE workers (
    id        TEXT PRIMARY KEY,
    cores     BIGINT NOT NULL,
    batches   BIGINT NOT NULL,
    schedules BIGINT NOT NULL,
    rate      DOUBLE PRECISION NOT NULL, -- schedules a second, lately
    seen_at   TIMESTAMPTZ NOT NULL
);

-- One row: the protocol of the coordinators, which workers must share.
CREATE TABLE cluster (
    single   BOOLEAN PRIMARY KEY DEFAULT TRUE CHECK (single),
    protocol TEXT NOT NULL
);
