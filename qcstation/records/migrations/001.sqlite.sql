-- No key or index begins with station, although the plant's keys do. A bench has only one, but
-- SQLite would take it to be selective, and read a whole table to find one batch.

CREATE TABLE head (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (station)
) WITHOUT ROWID;

CREATE TABLE batch (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    time TEXT NOT NULL,
    hash TEXT NOT NULL,
    name TEXT NOT NULL,
    part TEXT NOT NULL,
    scheme TEXT,
    operator TEXT NOT NULL,
    order_number TEXT,
    material_lot TEXT,
    customer TEXT,
    station_name TEXT NOT NULL,
    software TEXT NOT NULL,
    "plan" TEXT NOT NULL,
    PRIMARY KEY (seq, station)
) WITHOUT ROWID;
CREATE UNIQUE INDEX batch_by_name ON batch (name, station);
CREATE INDEX batch_by_part ON batch (part);
CREATE INDEX batch_by_time ON batch (time);
CREATE TRIGGER batch_no_update BEFORE UPDATE ON batch
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;
CREATE TRIGGER batch_no_delete BEFORE DELETE ON batch
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;

CREATE TABLE reading (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    time TEXT NOT NULL,
    hash TEXT NOT NULL,
    batch INTEGER NOT NULL,
    piece INTEGER NOT NULL,
    characteristic TEXT NOT NULL,
    point INTEGER NOT NULL,
    value INTEGER,
    verdict TEXT NOT NULL,
    source TEXT NOT NULL,
    gauge TEXT,
    raw TEXT NOT NULL,
    setup INTEGER,
    operator TEXT NOT NULL,
    PRIMARY KEY (seq, station),
    CHECK (verdict IN ('pass', 'fail', 'undecided')),
    CHECK (source IN ('gauge', 'typed', 'imported')),
    FOREIGN KEY(station, batch) REFERENCES batch (station, seq)
) WITHOUT ROWID;
CREATE INDEX reading_by_batch ON reading (batch, station, seq);
CREATE TRIGGER reading_no_update BEFORE UPDATE ON reading
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;
CREATE TRIGGER reading_no_delete BEFORE DELETE ON reading
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;

CREATE TABLE piece (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    time TEXT NOT NULL,
    hash TEXT NOT NULL,
    batch INTEGER NOT NULL,
    piece INTEGER NOT NULL,
    serial TEXT NOT NULL,
    verdict TEXT NOT NULL,
    grade TEXT,
    colour TEXT,
    reason TEXT,
    flag TEXT,
    supply TEXT,
    replaces INTEGER,
    measured TEXT,
    operator TEXT NOT NULL,
    PRIMARY KEY (seq, station),
    CHECK (verdict IN ('pass', 'fail', 'undecided', 'abandoned')),
    FOREIGN KEY(station, batch) REFERENCES batch (station, seq)
) WITHOUT ROWID;
CREATE INDEX piece_by_batch ON piece (batch, station, seq);
CREATE INDEX piece_by_serial ON piece (serial);
CREATE TRIGGER piece_no_update BEFORE UPDATE ON piece
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;
CREATE TRIGGER piece_no_delete BEFORE DELETE ON piece
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;

CREATE TABLE event (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    time TEXT NOT NULL,
    hash TEXT NOT NULL,
    batch INTEGER,
    kind TEXT NOT NULL,
    piece INTEGER,
    refers INTEGER,
    subject TEXT,
    serial TEXT,
    person TEXT NOT NULL,
    reason TEXT,
    detail TEXT,
    PRIMARY KEY (seq, station),
    FOREIGN KEY(station, batch) REFERENCES batch (station, seq)
) WITHOUT ROWID;
CREATE INDEX event_by_batch ON event (batch, station, seq);
CREATE INDEX event_by_serial ON event (serial);
CREATE INDEX event_by_subject ON event (kind, subject, station, seq);
CREATE TRIGGER event_no_update BEFORE UPDATE ON event
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;
CREATE TRIGGER event_no_delete BEFORE DELETE ON event
    BEGIN SELECT RAISE(ABORT, 'records are added, never changed'); END;
