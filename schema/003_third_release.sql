-- Format 3. docs/schema.md describes every table and view.

-- The drafts that were written to files which cannot mark them, so that none is learned as a person's work.
-- `extension` is the file's, and `unit` is '' where the format has no keys.
CREATE TABLE written_drafts (
    target TEXT NOT NULL,
    extension TEXT NOT NULL,
    unit TEXT NOT NULL,
    source TEXT NOT NULL,
    confidence REAL NOT NULL,
    PRIMARY KEY (target, extension, unit, source)
) WITHOUT ROWID;

-- `background` is 2 for the pairs of `calque background`, which are not the user's examples.
CREATE INDEX sentence_pairs_own ON sentence_pairs (id) WHERE background != 2;
DROP VIEW examples;
CREATE VIEW examples AS
SELECT id, source, target, origin, file, line, unit, context, plural, date FROM sentence_pairs WHERE background != 2;

-- In a project's base: each edit as the base and the project's text file held it when the two last agreed.
CREATE TABLE shared_edits (
    kind TEXT NOT NULL,
    key TEXT NOT NULL,
    in_base TEXT NOT NULL,
    in_file TEXT NOT NULL,
    PRIMARY KEY (kind, key)
) WITHOUT ROWID;
