-- qcstation_migration has a row for each format that the plant has reached, and each migration adds
-- its own. `older_benches_sync` says that the entries of the format before still fit the tables.
--
-- This comes first because every reader locks this table before any other, so that waiting for it
-- cannot end in a deadlock. Renaming it keeps the rights that were granted on it.
ALTER TABLE qcstation_format RENAME TO qcstation_migration;
ALTER TABLE qcstation_migration ADD older_benches_sync boolean NOT NULL DEFAULT false;
INSERT INTO qcstation_migration VALUES (2, true);

-- Every release, the first included, refuses a plant whose qcstation_format lists a format that it
-- does not know. A report could misjudge newer records, so it must know every format. A sync only
-- adds its own bench's entries, so it need not. Reports run in read-only transactions, and syncs
-- do not, which is how this view tells them apart.
CREATE VIEW qcstation_format AS
    SELECT version FROM qcstation_migration
    WHERE current_setting('transaction_read_only')::boolean OR NOT older_benches_sync;
GRANT SELECT ON qcstation_format TO PUBLIC;

-- Likewise, every sync locks this table before any other.
LOCK TABLE head;

-- A reading may be computed. Every stored row meets the wider rule, so NOT VALID spares reading
-- them all while the table is locked. New rows are checked as usual.
ALTER TABLE reading
    DROP CONSTRAINT reading_source_check,
    ADD CONSTRAINT reading_source_check
        CHECK (source IN ('gauge', 'typed', 'imported', 'computed')) NOT VALID;

-- A trace finds a few days' readings and a piece's events without reading the others.
CREATE INDEX reading_by_time ON reading (time) WHERE setup IS NOT NULL;
CREATE INDEX event_by_time ON event (kind, time) WHERE batch IS NULL;
CREATE INDEX event_by_piece ON event (piece, batch, kind);


-- Each station's records are written by one login, or by the owner of the tables.

-- The functions keep this path, so that no login's temporary table can stand in for one of ours.
SELECT set_config('search_path', quote_ident(current_schema()) || ', pg_temp', true);

CREATE TABLE qcstation_sync (
    station text COLLATE "C" PRIMARY KEY,
    login name,
    last_sync timestamptz
);
-- Whatever rights are granted on it, only the owner changes it.
ALTER TABLE qcstation_sync ENABLE ROW LEVEL SECURITY;
CREATE POLICY read_all ON qcstation_sync FOR SELECT USING (true);
GRANT SELECT ON qcstation_sync TO PUBLIC;

-- Every release begins a sync by offering its head, whether or not the plant has it. That notes the
-- time, and binds a station that has no login to the one that is syncing. Two kinds of login take
-- no station this way: the owner, and one that `qcstation plant login` made for a single station.
CREATE FUNCTION qcstation_note_sync() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    takes_stations boolean := NOT pg_has_role(session_user, current_user, 'USAGE') AND NOT EXISTS (
        SELECT FROM qcstation_sync WHERE session_user = 'qcstation_' || station
    );
BEGIN
    INSERT INTO qcstation_sync AS known
        VALUES (NEW.station, CASE WHEN takes_stations THEN session_user END, now())
        ON CONFLICT (station)
        DO UPDATE SET login = coalesce(known.login, excluded.login), last_sync = excluded.last_sync;
    RETURN NEW;
END $$;
REVOKE ALL ON FUNCTION qcstation_note_sync FROM PUBLIC;
CREATE TRIGGER note_sync BEFORE INSERT ON head FOR EACH ROW EXECUTE FUNCTION qcstation_note_sync();

CREATE FUNCTION qcstation_require_login(identity text) RETURNS boolean
    LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    IF row_security_active('head') AND NOT EXISTS (
        SELECT FROM qcstation_sync WHERE station = identity AND login = session_user
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = format(
            'the login "%s" may not write the records of station %s.'
            ' `qcstation plant login`, run at that bench, gives it a login that may',
            session_user, identity
        );
    END IF;
    RETURN true;
END $$;
GRANT EXECUTE ON FUNCTION qcstation_require_login TO PUBLIC;

ALTER TABLE head ENABLE ROW LEVEL SECURITY;
CREATE POLICY own_station ON head USING (true) WITH CHECK (qcstation_require_login(station));

-- PostgreSQL refuses COPY into a table with row-level security, and every release sends its entries
-- with COPY. So a trigger holds the entries to the same rule as the head.
CREATE FUNCTION qcstation_check_entries() RETURNS trigger
    LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM qcstation_require_login(station) FROM added GROUP BY station;
    RETURN NULL;
END $$;
CREATE TRIGGER own_station AFTER INSERT ON batch REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION qcstation_check_entries();
CREATE TRIGGER own_station AFTER INSERT ON reading REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION qcstation_check_entries();
CREATE TRIGGER own_station AFTER INSERT ON piece REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION qcstation_check_entries();
CREATE TRIGGER own_station AFTER INSERT ON event REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION qcstation_check_entries();


-- Views for other programs. docs/reference/records.md describes them, so their columns stay.

-- A plan may quote a NUL from a station file, which jsonb refuses.
CREATE FUNCTION qcstation_plan(plan text) RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$ SELECT replace(plan, '\u0000', '\u0020')::jsonb $$;
GRANT EXECUTE ON FUNCTION qcstation_plan TO PUBLIC;

-- The batches with their amendments, for the views below.
CREATE VIEW qcstation_amended_batch AS
    SELECT
        station, seq, time, part, operator, station_name,
        coalesce(latest ->> 'name', name) AS name,
        CASE WHEN latest ? 'order' THEN latest ->> 'order' ELSE order_number END AS order_number,
        CASE WHEN latest ? 'lot' THEN latest ->> 'lot' ELSE material_lot END AS material_lot,
        CASE WHEN latest ? 'customer' THEN latest ->> 'customer' ELSE customer END AS customer,
        coalesce(latest ->> 'quantity', qcstation_plan(plan) #>> '{sampling,quantity}')::bigint
            AS quantity
    FROM batch
    LEFT JOIN (
        SELECT station, batch AS seq, jsonb_object_agg(key, value ORDER BY event.seq) AS latest
        FROM event, jsonb_each(detail::jsonb -> 'after')
        WHERE kind = 'amended'
        GROUP BY station, batch
    ) AS amendments USING (station, seq);

-- The pieces that count, likewise. The subquery keeps PostgreSQL from making the view writable.
CREATE VIEW qcstation_valid_piece AS
    SELECT * FROM (TABLE piece) AS piece
    WHERE verdict <> 'abandoned' AND NOT EXISTS (
        SELECT FROM event
        WHERE kind = 'voided'
            AND station = piece.station AND batch = piece.batch AND piece = piece.piece
    );

CREATE VIEW qcstation_batches AS
    SELECT
        b.station_name AS station,
        b.station || '-' || b.seq AS batch_id,
        b.name AS batch,
        b.part,
        b.time::timestamptz AS opened,
        coalesce((
            SELECT nullif(kind, 'reopened') FROM event
            WHERE station = b.station AND batch = b.seq
                AND kind IN ('closed', 'reopened', 'released', 'rejected')
            ORDER BY seq DESC LIMIT 1
        ), 'open') AS state,
        b.operator, b.order_number, b.material_lot, b.customer, b.quantity,
        tally.*
    FROM qcstation_amended_batch AS b
    LEFT JOIN LATERAL (
        SELECT
            count(*) AS pieces,
            count(*) FILTER (WHERE verdict = 'pass') AS pass,
            count(*) FILTER (WHERE verdict = 'fail') AS fail,
            count(*) FILTER (WHERE verdict = 'undecided') AS undecided
        FROM qcstation_valid_piece
        WHERE station = b.station AND batch = b.seq
    ) AS tally ON true;

CREATE VIEW qcstation_pieces AS
    SELECT
        b.station_name AS station,
        b.station || '-' || b.seq AS batch_id,
        b.name AS batch,
        b.part,
        p.station || '-' || p.piece AS piece_id,
        p.serial,
        coalesce(p.measured, p.time)::timestamptz AS time,
        p.verdict, p.grade, p.colour, p.reason, p.operator,
        later.disposition,
        coalesce(later.drift_flagged, false) AS drift_flagged,
        coalesce(later.excluded, false) AS excluded
    FROM qcstation_valid_piece AS p
    JOIN qcstation_amended_batch AS b ON b.station = p.station AND b.seq = p.batch
    LEFT JOIN (
        SELECT
            station, batch, piece,
            (array_agg(subject ORDER BY seq DESC) FILTER (WHERE kind = 'disposed'))[1]
                AS disposition,
            bool_or(kind = 'flagged') AS drift_flagged,
            count(*) FILTER (WHERE kind = 'excluded') > count(*) FILTER (WHERE kind = 'included')
                AS excluded
        FROM event
        WHERE kind IN ('disposed', 'flagged', 'excluded', 'included')
        GROUP BY station, batch, piece
    ) AS later ON later.station = p.station AND later.batch = p.batch AND later.piece = p.piece;

CREATE VIEW qcstation_readings AS
    SELECT
        b.station_name AS station,
        b.station || '-' || b.seq AS batch_id,
        b.name AS batch,
        b.part,
        p.station || '-' || p.piece AS piece_id,
        p.serial,
        coalesce(p.measured, r.time)::timestamptz AS time,
        r.characteristic,
        r.point,
        r.value * 0.000001 AS value_mm,
        limits.lower * 0.000001 AS lower_mm,
        limits.upper * 0.000001 AS upper_mm,
        r.verdict,
        p.verdict AS piece_verdict,
        r.gauge, r.source, r.operator
    FROM reading AS r
    JOIN qcstation_valid_piece AS p
        ON p.station = r.station AND p.batch = r.batch AND p.piece = r.piece
    JOIN qcstation_amended_batch AS b ON b.station = r.station AND b.seq = r.batch
    LEFT JOIN (
        SELECT
            station, seq,
            each ->> 'name' AS characteristic,
            (each #>> '{limits,lower}')::bigint AS lower,
            (each #>> '{limits,upper}')::bigint AS upper
        FROM batch, jsonb_array_elements(qcstation_plan(plan) -> 'characteristics') AS each
    ) AS limits ON limits.station = b.station AND limits.seq = b.seq
        AND limits.characteristic = r.characteristic
    WHERE NOT EXISTS (
        SELECT FROM event
        WHERE kind = 'withdrawn' AND station = r.station AND batch = r.batch AND refers = r.seq
    );

-- Whoever may read the records may read the views.
DO $$
DECLARE
    reader text;
BEGIN
    FOR reader IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class, aclexplode(relacl)
        WHERE oid = 'reading'::regclass AND privilege_type = 'SELECT' AND grantee <> relowner
    LOOP
        EXECUTE 'GRANT SELECT ON qcstation_batches, qcstation_pieces, qcstation_readings TO '
            || reader;
    END LOOP;
END $$;
