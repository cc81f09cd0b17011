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

-- A reading may be computed. Every stored row meets the wider rule, so NOT VALID spares reading
-- them all while the table is locked. New rows are checked as usual.
ALTER TABLE reading
    DROP CONSTRAINT reading_source_check,
    ADD CONSTRAINT reading_source_check
        CHECK (source IN ('gauge', 'typed', 'imported', 'computed')) NOT VALID;
