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

-- As before, but the ~ that joins text to a slot parts two items, as + does.
DROP VIEW unquoted_templates;
CREATE VIEW unquoted_templates AS
SELECT
    id,
    kind,
    substr(source, CASE WHEN instr(source, '{') BETWEEN 1 AND instr(source, ':')
        THEN instr(source, '}:') + 3 ELSE instr(source, ':') + 2 END) AS source,
    CASE WHEN target GLOB '*T([0-9]*)~*' OR instr(target, '~T(')
        THEN replace(replace(target, ')~', ')+'), '~T(', '+T(') ELSE target END AS target
FROM (
    SELECT id, kind, substr(line, 1, instr(line, ' -> ') - 1) AS source, substr(line, instr(line, ' -> ') + 4) AS target
    FROM (
        SELECT id, kind, CASE WHEN instr(source_side || target_side, '"') = 0
            THEN replace(source_side || ' -> ' || target_side, '\', '\\')
            ELSE (
                SELECT group_concat(CASE WHEN key % 2 = 0
                    THEN replace(replace(value, '\', '\\'), char(1), '\\\\')
                    ELSE replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
                        value, '\U', '\\U'), char(1), '\\'), char(2), '\u0022'), '+', '\u002b'), '&', '\u0026'),
                        '=', '\u003d'), ':', '\u003a'), '|', '\u007c'), '{', '\u007b'), '(', '\u0028'), '>', '\u003e'),
                        '…', '\u2026')
                END, '')
                FROM json_each('[' || replace(json_quote(replace(replace(replace(
                    source_side || ' -> ' || target_side, '\\', char(1)), '\"', char(2)), '"', char(65535)
                )), char(65535), '","') || ']')
            )
        END AS line
        FROM templates
    )
);

-- The templates that each file gave, as a JSON array of notations. `file` is relative to the base's folder.
CREATE TABLE template_files (
    id INTEGER PRIMARY KEY,
    file TEXT NOT NULL UNIQUE,
    templates TEXT NOT NULL
);
INSERT INTO template_files (file, templates)
SELECT substr(summary, instr(summary, ' from ') + 6), json_group_array(source_side || ' -> ' || target_side)
FROM edits CROSS JOIN templates ON edit_id = edits.id WHERE edits.kind = 'load templates' GROUP BY 1;

-- Pairs of words that the aligner must always link, or never.
CREATE TABLE link_rules (
    id INTEGER PRIMARY KEY,
    word TEXT NOT NULL,
    target TEXT NOT NULL,
    required INTEGER NOT NULL,
    UNIQUE (word, target)
);

-- How many pairs go against a word's otherwise settled translation, with nothing in their context to explain it.
ALTER TABLE contested_sources ADD COLUMN strays INTEGER NOT NULL DEFAULT 0;

-- One sentence is too little evidence for an offer.
DELETE FROM offers WHERE mends < 2;

-- As before, but importance is the strays where those are more than the best offer gains.
DROP VIEW conflicts;
CREATE VIEW conflicts AS
SELECT
    source_side AS source,
    count(*) AS rivals,
    sum(frequency) AS frequency,
    max(strays, coalesce((SELECT max(mends - breaks) FROM conflict_offers WHERE source = source_side), 0)) AS importance,
    group_concat(target_side || ' ×' || frequency, ' | ') AS targets,
    group_concat(example, ' | ') AS examples,
    (
        SELECT group_concat(notation, ' | ') FROM (
            SELECT notation FROM conflict_offers WHERE source = source_side ORDER BY breaks - mends, template_id LIMIT 3
        )
    ) AS suggestions,
    CASE WHEN EXISTS (SELECT 1 FROM settings WHERE name = 'held_out_pairs')
        THEN coalesce((SELECT errors FROM held_out_errors WHERE held_out_errors.source_side = serious.source_side), 0)
        ELSE sum(frequency) - max(frequency)
    END AS errors,
    strays
FROM (
    SELECT
        rival.source_side,
        rival.target_side,
        rival.frequency,
        contested.strays,
        (
            SELECT pair.source || ' → ' || pair.target
            FROM template_examples JOIN sentence_pairs AS pair ON pair.id = example_id
            WHERE template_id = rival.id LIMIT 1
        ) AS example
    FROM contested_sources AS contested
    CROSS JOIN templates AS rival ON rival.source_side = contested.source_side
    WHERE +rival.origin = 'learned' AND rival.frequency >= contested.least_frequency
    AND NOT rival.disabled AND rival.variant_of IS NULL AND NOT EXISTS (
        SELECT 1 FROM templates AS written
        WHERE written.source_side = contested.source_side AND +written.origin = 'written' AND NOT written.disabled
    )
    ORDER BY rival.source_side, rival.frequency DESC
) AS serious
GROUP BY source_side
HAVING count(*) > 1
ORDER BY strays * NOT EXISTS (SELECT 1 FROM settings WHERE name = 'held_out_pairs') DESC,
    importance DESC, errors DESC, sum(frequency) - max(frequency) DESC, source_side;

-- Templates are now typed by the parse. Until it is learned again, an older base derives those from its examples.
INSERT OR IGNORE INTO settings SELECT 'needs_relearning', '1' WHERE EXISTS (SELECT 1 FROM sentence_pairs);
