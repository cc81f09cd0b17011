-- The "C" collation sorts text as a bench does, whatever the server's language.

CREATE TABLE qcstation_format (version integer PRIMARY KEY);
INSERT INTO qcstation_format VALUES (1);

CREATE OR REPLACE FUNCTION qcstation_refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE 'records are added, never changed'; END $$;

CREATE TABLE head (
    station text COLLATE "C" NOT NULL,
    seq bigint NOT NULL,
    hash text COLLATE "C" NOT NULL,
    PRIMARY KEY (station)
);
CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON head
    EXECUTE FUNCTION qcstation_refuse();
CREATE TRIGGER forward_only BEFORE UPDATE ON head
    FOR EACH ROW WHEN (NEW.seq <= OLD.seq OR NEW.station <> OLD.station)
    EXECUTE FUNCTION qcstation_refuse();

CREATE TABLE batch (
    station text COLLATE "C" NOT NULL,
    seq bigint NOT NULL,
    time text COLLATE "C" NOT NULL,
    hash text COLLATE "C" NOT NULL,
    name text COLLATE "C" NOT NULL,
    part text COLLATE "C" NOT NULL,
    scheme text COLLATE "C",
    operator text COLLATE "C" NOT NULL,
    order_number text COLLATE "C",
    material_lot text COLLATE "C",
    customer text COLLATE "C",
    station_name text COLLATE "C" NOT NULL,
    software text COLLATE "C" NOT NULL,
    plan text COLLATE "C" NOT NULL,
    PRIMARY KEY (station, seq)
);
CREATE UNIQUE INDEX batch_by_name ON batch (name, station);
CREATE INDEX batch_by_part ON batch (part);
CREATE INDEX batch_by_time ON batch (time);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON batch
    EXECUTE FUNCTION qcstation_refuse();

CREATE TABLE reading (
    station text COLLATE "C" NOT NULL,
    seq bigint NOT NULL,
    time text COLLATE "C" NOT NULL,
    hash text COLLATE "C" NOT NULL,
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    characteristic text COLLATE "C" NOT NULL,
    point integer NOT NULL,
    value bigint,
    verdict text COLLATE "C" NOT NULL,
    source text COLLATE "C" NOT NULL,
    gauge text COLLATE "C",
    raw text COLLATE "C" NOT NULL,
    setup bigint,
    operator text COLLATE "C" NOT NULL,
    PRIMARY KEY (station, seq),
    CHECK (verdict IN ('pass', 'fail', 'undecided')),
    CHECK (source IN ('gauge', 'typed', 'imported')),
    FOREIGN KEY (station, batch) REFERENCES batch (station, seq)
);
CREATE INDEX reading_by_batch ON reading (batch, station, seq);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON reading
    EXECUTE FUNCTION qcstation_refuse();

CREATE TABLE piece (
    station text COLLATE "C" NOT NULL,
    seq bigint NOT NULL,
    time text COLLATE "C" NOT NULL,
    hash text COLLATE "C" NOT NULL,
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    serial text COLLATE "C" NOT NULL,
    verdict text COLLATE "C" NOT NULL,
    grade text COLLATE "C",
    colour text COLLATE "C",
    reason text COLLATE "C",
    flag text COLLATE "C",
    supply text COLLATE "C",
    replaces bigint,
    measured text COLLATE "C",
    operator text COLLATE "C" NOT NULL,
    PRIMARY KEY (station, seq),
    CHECK (verdict IN ('pass', 'fail', 'undecided', 'abandoned')),
    FOREIGN KEY (station, batch) REFERENCES batch (station, seq)
);
CREATE INDEX piece_by_batch ON piece (batch, station, seq);
CREATE INDEX piece_by_serial ON piece (serial);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON piece
    EXECUTE FUNCTION qcstation_refuse();

CREATE TABLE event (
    station text COLLATE "C" NOT NULL,
    seq bigint NOT NULL,
    time text COLLATE "C" NOT NULL,
    hash text COLLATE "C" NOT NULL,
    batch bigint,
    kind text COLLATE "C" NOT NULL,
    piece bigint,
    refers bigint,
    subject text COLLATE "C",
    serial text COLLATE "C",
    person text COLLATE "C" NOT NULL,
    reason text COLLATE "C",
    detail text COLLATE "C",
    PRIMARY KEY (station, seq),
    FOREIGN KEY (station, batch) REFERENCES batch (station, seq)
);
CREATE INDEX event_by_batch ON event (batch, station, seq);
CREATE INDEX event_by_serial ON event (serial);
CREATE INDEX event_by_subject ON event (kind, subject, station, seq);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON event
    EXECUTE FUNCTION qcstation_refuse();
