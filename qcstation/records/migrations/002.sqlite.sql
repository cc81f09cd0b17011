-- A reading may be computed. ALTER TABLE cannot change a CHECK, and copying the table would rewrite
-- every reading. Every stored row meets the wider rule, so it is enough to edit the table's
-- definition: https://sqlite.org/lang_altertable.html#otheralter
PRAGMA writable_schema = ON;
UPDATE sqlite_master SET sql = replace(sql, '''imported''', '''imported'', ''computed''')
    WHERE type = 'table' AND name = 'reading';
PRAGMA writable_schema = RESET;

-- A trace finds a few days' readings and a piece's events without reading the others. Imported
-- readings have no set-up, so an import pays nothing for the first index.
CREATE INDEX reading_by_time ON reading (time) WHERE setup IS NOT NULL;
CREATE INDEX event_by_time ON event (kind, time) WHERE batch IS NULL;
CREATE INDEX event_by_piece ON event (piece, batch, kind);

-- A bench of format 1 that lost its lock file can outlive the upgrade. It remembers where the chain
-- ended and never looks again, so its commit is refused once another program has written.
CREATE TRIGGER head_no_fork BEFORE UPDATE OF hash ON head WHEN (
    SELECT count(*) FROM (
        SELECT seq FROM batch UNION ALL SELECT seq FROM reading
        UNION ALL SELECT seq FROM piece UNION ALL SELECT seq FROM event
    ) WHERE seq >= min(OLD.seq, NEW.seq)
) > NEW.seq - min(OLD.seq, NEW.seq) + 1
    BEGIN SELECT RAISE(ABORT, 'a newer qcstation has written to it: start this bench again'); END;

-- Not a record: the stock as of one entry, which stock_totals.py can always work out again.
CREATE TABLE stock_checkpoint (
    station TEXT NOT NULL,
    seq INTEGER NOT NULL,
    totals TEXT NOT NULL,
    digest TEXT NOT NULL,
    PRIMARY KEY (station)
);
