-- A reading may be computed. ALTER TABLE cannot change a CHECK, and copying the table would rewrite
-- every reading. Every stored row meets the wider rule, so it is enough to edit the table's
-- definition: https://sqlite.org/lang_altertable.html#otheralter
PRAGMA writable_schema = ON;
UPDATE sqlite_master SET sql = replace(sql, '''imported''', '''imported'', ''computed''')
    WHERE type = 'table' AND name = 'reading';
PRAGMA writable_schema = RESET;
