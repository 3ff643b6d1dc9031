-- Format 2. docs/schema.md describes every table and view.

-- The grammar

-- 1 for a learned template that the chart reads from the compiled table. The others are found by their anchors.
ALTER TABLE templates ADD COLUMN compiled INTEGER NOT NULL DEFAULT 0;
DROP INDEX templates_by_anchor;
CREATE INDEX templates_by_anchor ON templates (origin, anchor) WHERE NOT compiled;

-- The positions of the target's units that continue a word, with spaces between.
ALTER TABLE sentence_pairs ADD COLUMN inner_units TEXT NOT NULL DEFAULT '';

-- Until it is learned again, an older base derives all its templates from its examples.
INSERT INTO settings SELECT 'needs_relearning', '1' WHERE EXISTS (SELECT 1 FROM sentence_pairs);

-- The three weighted shares are gains over the plain one, which therefore takes on their weights.
UPDATE weights SET weight = weight + (
    SELECT total(weight) FROM weights
    WHERE model = 'ranking' AND feature IN ('forward_same_forms', 'forward_in_context', 'forward_in_similar')
) WHERE model = 'ranking' AND feature = 'forward';

-- Word selection

-- For a row of a decision list: how often its condition held, and how far that raises the log odds of its target.
CREATE TABLE selection_evidence (
    template_id INTEGER PRIMARY KEY REFERENCES templates ON DELETE CASCADE,
    held INTEGER NOT NULL,
    evidence REAL NOT NULL
);
CREATE INDEX templates_by_list ON templates (head) WHERE origin = 'refined';

-- A row that would settle the conflict of a source side, with the sentences that accepting it mends and breaks.
CREATE TABLE offers (
    template_id INTEGER PRIMARY KEY REFERENCES templates ON DELETE CASCADE,
    settles TEXT NOT NULL,
    mends INTEGER NOT NULL,
    breaks INTEGER NOT NULL
);
CREATE INDEX offers_by_source ON offers (settles);

-- In how many of the pairs held out in tuning a word came out as the wrong one of its rivals.
CREATE TABLE held_out_errors (
    source_side TEXT PRIMARY KEY,
    errors INTEGER NOT NULL
) WITHOUT ROWID;

-- The memory and the glossary

-- A msgctxt, the id of an XLIFF unit, or the key of an application's string.
ALTER TABLE sentence_pairs ADD COLUMN context TEXT;
-- The CLDR category of a plural's form.
ALTER TABLE sentence_pairs ADD COLUMN plural TEXT;
-- When its file says that it was last changed: ISO 8601, in UTC.
ALTER TABLE sentence_pairs ADD COLUMN date TEXT;
-- The target as its unit had it, where its white space is not the source's or its accents are not composed.
ALTER TABLE sentence_pairs ADD COLUMN verbatim TEXT;
-- Which import brought it, from 1. It orders pairs that have no date.
ALTER TABLE sentence_pairs ADD COLUMN batch INTEGER NOT NULL DEFAULT 0;

DROP VIEW examples;
CREATE VIEW examples AS
SELECT id, source, target, origin, file, line, unit, context, plural, date FROM sentence_pairs;

-- Edits

-- For a correction, a JSON object: each lemma that it translates anew, with the lemma that this depended on.
ALTER TABLE sentence_pairs ADD COLUMN depends TEXT;

-- How the target is written

-- How often the examples make each choice of spacing, quotation marks, case and the like.
CREATE TABLE conventions (
    topic TEXT NOT NULL,
    context TEXT NOT NULL,
    choice TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (topic, context, choice)
) WITHOUT ROWID;
-- Pairs that are already stored are counted when the base is next opened.
INSERT INTO settings SELECT 'uncounted', '1' FROM sentence_pairs LIMIT 1;
DELETE FROM settings WHERE name = 'pads_latin';

CREATE TABLE placeholder_patterns (
    id INTEGER PRIMARY KEY,
    pattern TEXT NOT NULL UNIQUE
);

-- Word forms and background pairs

-- 1 for a pair from another product, which only fills gaps.
ALTER TABLE sentence_pairs ADD COLUMN background INTEGER NOT NULL DEFAULT 0;

-- The draft model

-- Views

-- Importance is how many more sentences a conflict's best offer mends than it breaks. Errors are those on the pairs
-- held out in tuning; in an untuned base, those of the commonest rival. A written template settles a conflict.
DROP VIEW conflicts;
CREATE VIEW conflicts AS
SELECT
    source_side AS source,
    count(*) AS rivals,
    sum(frequency) AS frequency,
    coalesce((SELECT max(mends - breaks) FROM conflict_offers WHERE source = source_side), 0) AS importance,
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
    END AS errors
FROM (
    SELECT
        rival.source_side,
        rival.target_side,
        rival.frequency,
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
ORDER BY importance DESC, errors DESC, sum(frequency) - max(frequency) DESC, source_side;

-- The offers that have been neither accepted nor disabled.
CREATE VIEW conflict_offers AS
SELECT template_id, settles AS source, source_side || ' -> ' || target_side AS notation, mends, breaks
FROM offers CROSS JOIN templates AS offered ON offered.id = template_id
WHERE NOT disabled AND NOT EXISTS (
    SELECT 1 FROM templates AS written
    WHERE written.source_side = offered.source_side AND +written.origin = 'written' AND NOT written.disabled
);

-- The views that take templates apart read the notation through this one. It drops the quotes and writes each sign
-- that stood inside them as a JSON escape, so that what is left can be cut at its signs. A text is cut by making
-- a JSON array of it, which unlike recursion lets SQLite look at only the templates that a query asks for.
CREATE VIEW unquoted_templates AS
SELECT
    id,
    kind,
    substr(source, CASE WHEN instr(source, '{') BETWEEN 1 AND instr(source, ':')
        THEN instr(source, '}:') + 3 ELSE instr(source, ':') + 2 END) AS source,
    target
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

CREATE VIEW template_conditions AS
SELECT
    template_id,
    rtrim(place, '*?') AS place,
    CASE WHEN place GLOB '[a-z]*' THEN 'tie'
        WHEN place GLOB '[>-]*' OR (kind = 'word' AND place NOT GLOB '0*') THEN 'neighbour'
        ELSE 'piece'
    END AS role,
    CASE name WHEN '' THEN 'phrase' WHEN 'W' THEN 'word' WHEN 'L' THEN 'lemma' WHEN 'H' THEN 'head'
        WHEN 'C' THEN 'category' WHEN 'S' THEN 'class' WHEN 'T' THEN 'translation'
        ELSE json_extract('"' || name || '"', '$')
    END AS test,
    json_extract('"' || value || '"', '$') AS value
FROM (
    SELECT
        template.id AS template_id,
        template.kind,
        substr(part.value, 1, instr(part.value, ':') - 1) AS place,
        substr(test.value, 1, max(instr(test.value, '=') - 1, 0)) AS name,
        substr(test.value, instr(test.value, '=') + 1) AS value
    FROM unquoted_templates AS template,
        json_each('[' || replace(json_quote(template.source), '+', '","') || ']') AS part,
        json_each('[' || replace(json_quote(substr(part.value, instr(part.value, ':') + 1)), '&', '","') || ']') AS test
    WHERE template.source != ''
);

-- The text and slots of each target, in order. A target's constraints are left out.
CREATE VIEW template_outputs AS
SELECT
    template_id,
    alternative,
    position,
    CASE WHEN NOT is_slot AND item != '…' THEN json_extract('"' || item || '"', '$') END AS text,
    CASE WHEN is_slot THEN CAST(substr(item, 3) AS INTEGER) END AS piece
FROM (
    SELECT
        template.id AS template_id,
        target.key + 1 AS alternative,
        item.key + 1 AS position,
        item.value AS item,
        item.value GLOB 'T([0-9]*)' AS is_slot
    FROM unquoted_templates AS template,
        json_each('[' || replace(json_quote(template.target), ' | ', '","') || ']') AS target,
        json_each('[' || replace(
            json_quote(substr(target.value, 1, instr(target.value || ' {', ' {') - 1)), '+', '","'
        ) || ']') AS item
    WHERE item.value != ''
);

CREATE VIEW template_pieces AS
SELECT
    template_id,
    CAST(place AS INTEGER) AS piece,
    (SELECT json_extract('"' || substr(value, 3) || '"', '$') FROM json_each(tests) WHERE value GLOB '[WL]=*') AS words,
    (
        SELECT json_extract('"' || substr(value, instr(value, '=') + 1) || '"', '$') FROM json_each(tests)
        WHERE value GLOB 'C=*' OR instr(value, '=') = 0
    ) AS tag,
    (SELECT json_extract('"' || substr(value, 3) || '"', '$') FROM json_each(tests) WHERE value GLOB 'S=*') AS class,
    instr(place, '*') > 0 AS is_head,
    instr(place, '?') > 0 AS is_optional,
    (
        SELECT min(key) + 1 FROM json_each('[' || replace(json_quote(first_target), '+', '","') || ']')
        WHERE value GLOB 'T(' || CAST(place AS INTEGER) || '[).]*'
    ) AS target_position
FROM (
    SELECT
        template.id AS template_id,
        substr(template.target, 1, instr(template.target || ' | ', ' | ') - 1) AS first_target,
        substr(part.value, 1, instr(part.value, ':') - 1) AS place,
        '[' || replace(json_quote(substr(part.value, instr(part.value, ':') + 1)), '&', '","') || ']' AS tests
    FROM unquoted_templates AS template, json_each('[' || replace(json_quote(template.source), '+', '","') || ']') AS part
    WHERE template.kind = 'structure' AND part.value GLOB '[0-9]*'
);

-- Both sides as a linguist would write them: "play [2]" and "弹 [2]".
CREATE VIEW template_sides AS
SELECT
    id,
    kind,
    head,
    CASE kind WHEN 'word' THEN head ELSE (
        SELECT group_concat(
            CASE WHEN target_position IS NULL THEN coalesce(words, '(' || coalesce(class, tag, piece) || ')')
                ELSE '[' || piece || coalesce(' ' || coalesce(words, class, nullif(tag, 'X')), '') || ']'
            END, ' '
        ) FROM template_pieces WHERE template_id = templates.id
    ) END AS source,
    coalesce((
        SELECT group_concat(coalesce(text, '[' || piece || ']', '…'), ' ')
        FROM template_outputs WHERE template_id = templates.id AND alternative = 1
    ), '') AS target,
    (SELECT count(piece) FROM template_outputs WHERE template_id = templates.id AND alternative = 1) AS slots,
    frequency,
    origin,
    disabled
FROM templates;

-- Rivals have one source side and one origin. A row of a decision list is set against all that the word became
-- where its condition held.
CREATE VIEW template_shares AS
SELECT id, source_side, target_side, origin, frequency, total, round(1.0 * frequency / total, 3) AS share, rank
FROM (
    SELECT
        own.*,
        coalesce(held, (
            SELECT sum(frequency) FROM templates AS rival
            WHERE rival.source_side = own.source_side AND +rival.origin = own.origin AND NOT rival.disabled
        )) AS total,
        1 + (
            SELECT count(*) FROM templates AS rival
            WHERE rival.source_side = own.source_side AND +rival.origin = own.origin AND NOT rival.disabled
            AND +rival.frequency > own.frequency
        ) AS rank
    FROM templates AS own LEFT JOIN selection_evidence ON template_id = own.id
    WHERE NOT own.disabled
);

CREATE VIEW template_sightings AS
SELECT
    template_id,
    example_id,
    source,
    target,
    substr(source, CAST(first AS INTEGER) + 1, substr(last, instr(last, '-') + 1) - CAST(first AS INTEGER)) AS source_words,
    (
        SELECT group_concat(value, ' ') FROM json_each('[' || replace(json_quote(symbols), ' ', '","') || ']')
        WHERE key >= target_start AND key < target_end
    ) AS target_units
FROM (
    SELECT
        template_examples.*,
        pair.source,
        pair.target,
        pair.symbols,
        json_extract('["' || replace(offsets, ' ', '","') || '"]', '$[' || source_start || ']') AS first,
        json_extract('["' || replace(offsets, ' ', '","') || '"]', '$[' || max(source_end - 1, 0) || ']') AS last
    FROM template_examples JOIN sentence_pairs AS pair ON pair.id = example_id
);

CREATE VIEW word_choices AS
SELECT
    id,
    head AS word,
    place,
    test,
    value,
    (SELECT group_concat(text, ' ') FROM template_outputs WHERE template_id = id AND alternative = 1) AS translation,
    frequency,
    held,
    evidence,
    disabled
FROM templates
CROSS JOIN template_conditions AS condition ON condition.template_id = id
LEFT JOIN selection_evidence ON selection_evidence.template_id = id
WHERE origin = 'refined' AND kind = 'word';
