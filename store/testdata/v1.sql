BEGIN TRANSACTION;
CREATE TABLE controls (
    study        TEXT PRIMARY KEY,
    paused       BOOLEAN NOT NULL,
    wanted_run   INTEGER NOT NULL, -- a run is due while the latest has a lower number
    cause        TEXT NOT NULL, -- of that run
    scheduled_at DATETIME NOT NULL -- cron times up to here have been dealt with
);
INSERT INTO "controls" VALUES('it''s; DROP TABLE trials -- "é"
',1,3,'schedule','2001-09-09 01:46:40+00:00');
CREATE TABLE goose_db_version (
		id INTEGER PRIMARY KEY AUTOINCREMENT,
		version_id INTEGER NOT NULL,
		is_applied INTEGER NOT NULL,
		tstamp TIMESTAMP DEFAULT (datetime('now'))
	);
INSERT INTO "goose_db_version" VALUES(1,0,1,'2026-12-20 02:02:16');
INSERT INTO "goose_db_version" VALUES(2,1,1,'2026-12-20 02:02:16');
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
INSERT INTO "instances" VALUES('f96b9110d83cf24d76e732ed2d3f3a83','{
  "capacities": [12,9,11,10],
  "activities": [
    {"duration":0,"demands":[0,0,0,0],"successors":[2,3,4]},
    {"duration":1,"demands":[0,0,6,0],"successors":[6,7,14]},
    {"duration":7,"demands":[8,0,3,0],"successors":[8,9,10]},
    {"duration":1,"demands":[0,4,8,7],"successors":[5,15,17]},
    {"duration":10,"demands":[8,0,9,1],"successors":[11]},
    {"duration":4,"demands":[5,0,6,0],"successors":[23]},
    {"duration":4,"demands":[0,0,0,2],"successors":[13]},
    {"duration":7,"demands":[6,0,0,8],"successors":[19,21]},
    {"duration":8,"demands":[2,5,10,0],"successors":[21]},
    {"duration":5,"demands":[10,2,0,0],"successors":[17,19]},
    {"duration":9,"demands":[5,0,5,0],"successors":[12,13,22]},
    {"duration":6,"demands":[9,0,6,0],"successors":[25]},
    {"duration":2,"demands":[0,0,8,0],"successors":[16,18,24]},
    {"duration":5,"demands":[0,0,4,9],"successors":[16]},
    {"duration":5,"demands":[1,0,1,0],"successors":[18]},
    {"duration":6,"demands":[1,0,0,9],"successors":[21]},
    {"duration":5,"demands":[4,8,0,0],"successors":[20]},
    {"duration":10,"demands":[0,5,8,0],"successors":[20]},
    {"duration":5,"demands":[0,4,0,10],"successors":[24]},
    {"duration":5,"demands":[4,7,3,1],"successors":[25]},
    {"duration":10,"demands":[8,8,4,0],"successors":[23]},
    {"duration":9,"demands":[0,1,0,0],"successors":[25]},
    {"duration":4,"demands":[3,0,0,0],"successors":[26]},
    {"duration":2,"demands":[0,0,9,0],"successors":[26]},
    {"duration":8,"demands":[2,0,10,0],"successors":[26]},
    {"duration":0,"demands":[0,0,0,0],"successors":[]}
  ]
}
',24,4,1.5,0.5,7.82585470085470080725e-02,3.62318840579710144123e-01,45);
INSERT INTO "instances" VALUES('dcab603b086fb322860ccdaf327afaf6','{
  "capacities": [11,11,13,14],
  "activities": [
    {"duration":0,"demands":[0,0,0,0],"successors":[2,3,4]},
    {"duration":9,"demands":[0,0,9,8],"successors":[25]},
    {"duration":2,"demands":[6,0,8,0],"successors":[5,14,18]},
    {"duration":6,"demands":[1,2,9,5],"successors":[6,7,12]},
    {"duration":4,"demands":[1,1,9,1],"successors":[8]},
    {"duration":2,"demands":[0,0,2,2],"successors":[9,17,24]},
    {"duration":2,"demands":[3,9,4,1],"successors":[13,17]},
    {"duration":8,"demands":[0,0,8,5],"successors":[10,11,19]},
    {"duration":9,"demands":[3,0,7,1],"successors":[22]},
    {"duration":10,"demands":[6,4,0,10],"successors":[16]},
    {"duration":2,"demands":[0,4,10,0],"successors":[15]},
    {"duration":2,"demands":[0,0,0,9],"successors":[17,23]},
    {"duration":5,"demands":[1,3,0,0],"successors":[21,24]},
    {"duration":9,"demands":[6,0,0,9],"successors":[20]},
    {"duration":8,"demands":[6,8,9,0],"successors":[16]},
    {"duration":10,"demands":[10,0,5,9],"successors":[22]},
    {"duration":6,"demands":[5,0,0,0],"successors":[20,21]},
    {"duration":6,"demands":[3,0,2,0],"successors":[23]},
    {"duration":4,"demands":[0,0,3,10],"successors":[21]},
    {"duration":2,"demands":[0,10,10,0],"successors":[25]},
    {"duration":8,"demands":[0,1,8,10],"successors":[25]},
    {"duration":10,"demands":[0,4,4,8],"successors":[23]},
    {"duration":3,"demands":[9,0,3,7],"successors":[26]},
    {"duration":9,"demands":[0,0,2,2],"successors":[26]},
    {"duration":2,"demands":[9,0,9,3],"successors":[26]},
    {"duration":0,"demands":[0,0,0,0],"successors":[]}
  ]
}
',24,4,1.5,0.625,1.34785353535353535914e-01,3.36956521739130432369e-01,47);
INSERT INTO "instances" VALUES('dbff3e313e596e1f1fcca91e99573bf2','{
  "capacities": [13,13,13,13],
  "activities": [
    {"duration":0,"demands":[0,0,0,0],"successors":[2,3,4]},
    {"duration":2,"demands":[7,0,9,10],"successors":[7,21]},
    {"duration":8,"demands":[8,3,9,0],"successors":[20,25]},
    {"duration":6,"demands":[6,10,3,0],"successors":[5,6,17]},
    {"duration":6,"demands":[0,0,9,0],"successors":[12]},
    {"duration":2,"demands":[0,9,6,5],"successors":[9]},
    {"duration":1,"demands":[2,10,8,0],"successors":[8]},
    {"duration":3,"demands":[1,4,0,0],"successors":[10,18,22]},
    {"duration":3,"demands":[10,0,9,1],"successors":[11,14,20]},
    {"duration":1,"demands":[2,5,5,0],"successors":[13]},
    {"duration":8,"demands":[8,8,9,10],"successors":[12,16]},
    {"duration":4,"demands":[3,4,4,3],"successors":[22]},
    {"duration":5,"demands":[1,4,3,10],"successors":[15,19,23]},
    {"duration":1,"demands":[2,9,2,5],"successors":[22]},
    {"duration":5,"demands":[0,4,0,0],"successors":[24]},
    {"duration":10,"demands":[0,4,6,8],"successors":[18,21]},
    {"duration":4,"demands":[1,6,0,1],"successors":[18]},
    {"duration":1,"demands":[3,8,0,3],"successors":[24]},
    {"duration":1,"demands":[5,0,3,0],"successors":[25]},
    {"duration":2,"demands":[9,5,3,0],"successors":[21]},
    {"duration":2,"demands":[8,2,6,3],"successors":[24]},
    {"duration":4,"demands":[5,3,2,1],"successors":[25]},
    {"duration":7,"demands":[3,8,6,3],"successors":[26]},
    {"duration":5,"demands":[8,8,0,9],"successors":[26]},
    {"duration":7,"demands":[0,10,7,0],"successors":[26]},
    {"duration":0,"demands":[0,0,0,0],"successors":[]}
  ]
}
',24,4,1.5,0.75,1.96875000000000022204e-01,3.87681159420289855876e-01,36);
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
INSERT INTO "policy_versions" VALUES('it''s; DROP TABLE trials -- "é"
',1,1,1,'first',NULL,'{
  "format": "rcptune-policy",
  "version": 1,
  "name": "compound",
  "tree": { "class": "all" },
  "classes": [
    {
      "name": "all",
      "plan": {
        "passes": [
          { "scheme": "parallel", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "serial", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "backward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "MTS", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "serial", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "LST", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "backward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "MTS", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "LST", "weighting": "rbrs", "epsilon": 1 }
        ],
        "alpha": {
          "knots": [ 1 ]
        }
      }
    }
  ]
}
','2026-12-20 02:02:16.422337808+00:00');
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
INSERT INTO "studies" VALUES(1,'it''s; DROP TABLE trials -- "é"
',1,'finished','test','{"space":"paper","budgets":[10],"seed":9223372036854775808,"width":0,"max_classes":0}','083c5618f12cbc6a04553265b7052f8a','',3,3600000000000,'2026-12-20 02:02:16.421153259+00:00');
INSERT INTO "studies" VALUES(2,'it''s; DROP TABLE trials -- "é"
',2,'unfinished','test','{"space":"paper","budgets":[10],"seed":9223372036854775808,"width":0,"max_classes":0}','93bab71e242830e6cea1ed105da72dd1','{
  "format": "rcptune-policy",
  "version": 1,
  "name": "compound",
  "tree": { "class": "all" },
  "classes": [
    {
      "name": "all",
      "plan": {
        "passes": [
          { "scheme": "parallel", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "serial", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "backward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "MTS", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "serial", "direction": "forward", "rule": "LFT", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "LST", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "backward", "rule": "SLK", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "MTS", "weighting": "rbrs", "epsilon": 1 },
          { "scheme": "parallel", "direction": "forward", "rule": "LST", "weighting": "rbrs", "epsilon": 1 }
        ],
        "alpha": {
          "knots": [ 1 ]
        }
      }
    }
  ]
}
',3,3600000000000,'2026-12-20 02:02:16.423796451+00:00');
CREATE TABLE study_instances (
    study_id INTEGER NOT NULL REFERENCES studies (id),
    hash     TEXT NOT NULL REFERENCES instances (hash),
    name     TEXT NOT NULL,
    PRIMARY KEY (study_id, hash)
);
INSERT INTO "study_instances" VALUES(1,'f96b9110d83cf24d76e732ed2d3f3a83','n24_nc1.5_rf0.5_rs0.1_0');
INSERT INTO "study_instances" VALUES(1,'dcab603b086fb322860ccdaf327afaf6','n24_nc1.5_rf0.625_rs0.15000000000000002_1');
INSERT INTO "study_instances" VALUES(2,'dcab603b086fb322860ccdaf327afaf6','n24_nc1.5_rf0.625_rs0.15000000000000002_1');
INSERT INTO "study_instances" VALUES(2,'dbff3e313e596e1f1fcca91e99573bf2','n24_nc1.5_rf0.75_rs0.2_2');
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
INSERT INTO "trials" VALUES(2,0,'complete',10,'rs ≤ 0.3','{"alpha":0.3333333333333333,"rule":"LST"}',0.3,-1.0e-17,8,1099511627776,32400000000000);
INSERT INTO "trials" VALUES(2,1,'running',10,'rs ≤ 0.3','{"alpha":0.3333333333333333,"rule":"LST"}',0.3,-1.0e-17,8,1099511627776,32400000000000);
INSERT INTO "trials" VALUES(2,2,'pruned',10,'rs ≤ 0.3','{"alpha":0.3333333333333333,"rule":"LST"}',0.3,-1.0e-17,8,1099511627776,32400000000000);
CREATE INDEX trials_by_state ON trials (study_id, state);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('goose_db_version',2);
COMMIT;
