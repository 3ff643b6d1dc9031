-- Format 1. docs/schema.md describes every table and view.

CREATE TABLE settings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
) WITHOUT ROWID;

CREATE TABLE edits (
    id INTEGER PRIMARY KEY,
    made_at TEXT NOT NULL,
    kind TEXT NOT NULL,
    summary TEXT NOT NULL
);

-- What undoing an edit puts back: a row's old values as JSON, or NULL for a row that the edit added.
CREATE TABLE edit_changes (
    id INTEGER PRIMARY KEY,
    edit_id INTEGER NOT NULL REFERENCES edits ON DELETE CASCADE,
    table_name TEXT NOT NULL,
    row_id INTEGER NOT NULL,
    removed INTEGER NOT NULL DEFAULT 0,
    old_values TEXT
);
CREATE INDEX edit_changes_by_edit ON edit_changes (edit_id);

CREATE TABLE sentence_pairs (
    id INTEGER PRIMARY KEY,
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('imported', 'taught')),
    file TEXT,
    line INTEGER,
    unit TEXT,
    times INTEGER NOT NULL DEFAULT 1,
    -- A hash of the source's plain forms, to find it again.
    source_key INTEGER NOT NULL,
    -- These hold one item for each word or unit, with spaces between.
    offsets TEXT NOT NULL,
    forms TEXT NOT NULL,
    lemmas TEXT NOT NULL,
    tags TEXT NOT NULL,
    phrases TEXT NOT NULL,
    symbols TEXT NOT NULL,
    links TEXT NOT NULL,
    -- 1 once a user has mended the links, which relearning then keeps.
    mended INTEGER NOT NULL DEFAULT 0,
    -- JSON, read by the view example_nodes.
    nodes TEXT NOT NULL
);
CREATE INDEX sentence_pairs_by_source ON sentence_pairs (source_key);
CREATE INDEX sentence_pairs_taught ON sentence_pairs (id) WHERE origin = 'taught';

CREATE TABLE templates (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('structure', 'word')),
    -- The phrase tag or the lemma.
    head TEXT NOT NULL,
    -- The notation before its arrow and after it.
    source_side TEXT NOT NULL,
    target_side TEXT NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('learned', 'refined', 'taught', 'written', 'starter')),
    frequency INTEGER NOT NULL,
    disabled INTEGER NOT NULL DEFAULT 0,
    -- A word that a sentence needs for the template to match it, or ''.
    anchor TEXT NOT NULL,
    -- The rival of which this one is only another spelling.
    variant_of INTEGER REFERENCES templates ON DELETE SET NULL,
    -- The rival that this one is, with a condition added.
    refines INTEGER REFERENCES templates ON DELETE SET NULL,
    -- The edit that added it.
    edit_id INTEGER REFERENCES edits ON DELETE SET NULL
);
CREATE UNIQUE INDEX templates_by_notation ON templates (source_side, target_side, origin);
CREATE INDEX templates_by_head ON templates (kind, head);
CREATE INDEX templates_by_anchor ON templates (origin, anchor);
CREATE INDEX templates_by_frequency ON templates (frequency DESC);
CREATE INDEX templates_disabled ON templates (id) WHERE disabled;
CREATE INDEX templates_by_variant ON templates (variant_of) WHERE variant_of IS NOT NULL;
CREATE INDEX templates_by_refined ON templates (refines) WHERE refines IS NOT NULL;
CREATE INDEX templates_by_edit ON templates (edit_id) WHERE edit_id IS NOT NULL;

-- Spans count words and target units from 0, and exclude their end.
CREATE TABLE template_examples (
    template_id INTEGER NOT NULL REFERENCES templates ON DELETE CASCADE,
    example_id INTEGER NOT NULL REFERENCES sentence_pairs ON DELETE CASCADE,
    source_start INTEGER NOT NULL,
    source_end INTEGER NOT NULL,
    target_start INTEGER NOT NULL,
    target_end INTEGER NOT NULL,
    PRIMARY KEY (template_id, example_id)
) WITHOUT ROWID;
CREATE INDEX template_examples_by_example ON template_examples (example_id);

-- The source sides that have a few serious rivals, and the frequency from which a rival is serious.
CREATE TABLE contested_sources (
    source_side TEXT PRIMARY KEY,
    least_frequency INTEGER NOT NULL
) WITHOUT ROWID;

CREATE TABLE glossary (
    id INTEGER PRIMARY KEY,
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    -- The source in plain forms, and the lemma of its first word.
    forms TEXT NOT NULL UNIQUE,
    anchor TEXT NOT NULL
);
CREATE INDEX glossary_by_anchor ON glossary (anchor);

CREATE TABLE dictionary (
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    -- 0 for a word's first sense.
    rank INTEGER NOT NULL,
    PRIMARY KEY (source, target)
) WITHOUT ROWID;

CREATE TABLE classes (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    origin TEXT NOT NULL CHECK (origin IN ('loaded', 'induced', 'named'))
);

CREATE TABLE class_members (
    id INTEGER PRIMARY KEY,
    class_id INTEGER NOT NULL REFERENCES classes,
    word TEXT NOT NULL,
    UNIQUE (class_id, word)
);

-- Phrases that induction found, such as 我 想 预订 <SC3> 个 <SC10>. Both columns of text are JSON arrays:
-- an item is a word or the id of a class.
CREATE TABLE induced_patterns (
    id INTEGER PRIMARY KEY,
    items TEXT NOT NULL,
    frequency INTEGER NOT NULL,
    examples TEXT NOT NULL
);

-- Sentences in one language. Symbols are the target's units, with spaces between.
CREATE TABLE texts (
    id INTEGER PRIMARY KEY,
    side TEXT NOT NULL CHECK (side IN ('source', 'target')),
    text TEXT NOT NULL,
    symbols TEXT
);

-- How often, in those sentences, the lemma `second` followed `first` within five words. An empty `second`
-- counts the lemma `first` alone, and two empty ones count all words.
CREATE TABLE associations (
    side TEXT NOT NULL,
    first TEXT NOT NULL,
    second TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (side, first, second)
) WITHOUT ROWID;

-- How often a lemma was linked to a target word or unit.
CREATE TABLE word_links (
    source TEXT NOT NULL,
    target TEXT NOT NULL,
    count INTEGER NOT NULL,
    PRIMARY KEY (source, target)
) WITHOUT ROWID;
CREATE INDEX word_links_by_target ON word_links (target, count);

-- The language model: each target unit after the five before it, with spaces between.
CREATE TABLE ngrams (
    units TEXT PRIMARY KEY,
    count INTEGER NOT NULL
) WITHOUT ROWID;

CREATE TABLE weights (
    model TEXT NOT NULL,
    feature TEXT NOT NULL,
    weight REAL NOT NULL,
    PRIMARY KEY (model, feature)
) WITHOUT ROWID;

CREATE VIEW examples AS
SELECT id, source, target, origin, file, line, unit FROM sentence_pairs;

CREATE VIEW structure_templates AS
SELECT id, head AS tag, source_side || ' -> ' || target_side AS notation, frequency, origin, disabled
FROM templates WHERE kind = 'structure';

CREATE VIEW word_templates AS
SELECT id, head AS word, source_side || ' -> ' || target_side AS notation, frequency, origin, disabled
FROM templates WHERE kind = 'word';

CREATE VIEW example_nodes AS
SELECT
    pair.id AS example_id,
    node.key AS node,
    json_extract(node.value, '$[0]') AS parent,
    json_extract(node.value, '$[1]') AS tag,
    json_extract(node.value, '$[2]') AS snode,
    json_extract(node.value, '$[3]') AS stree,
    json_extract(node.value, '$[4]') AS stc,
    json_extract(node.value, '$[5]') AS inverted
FROM sentence_pairs AS pair, json_each(pair.nodes) AS node;

-- Importance is how often a rival other than the commonest was right, scaled down where the split is uneven.
-- A written template settles a conflict.
CREATE VIEW conflicts AS
SELECT
    source_side AS source,
    count(*) AS rivals,
    sum(frequency) AS frequency,
    CAST(round(
        (sum(frequency) - max(frequency)) * min(1.0, 2 - 2.0 * max(frequency) / sum(frequency))
    ) AS INTEGER) AS importance,
    group_concat(target_side || ' ×' || frequency, ' | ') AS targets,
    group_concat(example, ' | ') AS examples,
    group_concat(suggestion, ' | ') AS suggestions
FROM (
    SELECT
        rival.source_side,
        rival.target_side,
        rival.frequency,
        (
            SELECT pair.source || ' → ' || pair.target
            FROM template_examples JOIN sentence_pairs AS pair ON pair.id = example_id
            WHERE template_id = rival.id LIMIT 1
        ) AS example,
        (
            SELECT refined.source_side || ' -> ' || refined.target_side FROM templates AS refined
            WHERE refined.refines = rival.id AND NOT refined.disabled
            ORDER BY refined.frequency DESC LIMIT 1
        ) AS suggestion
    FROM contested_sources AS contested
    CROSS JOIN templates AS rival ON rival.source_side = contested.source_side
    WHERE +rival.origin = 'learned' AND rival.frequency >= contested.least_frequency
    AND NOT rival.disabled AND rival.variant_of IS NULL AND NOT EXISTS (
        SELECT 1 FROM templates AS written
        WHERE written.source_side = contested.source_side AND +written.origin = 'written' AND NOT written.disabled
    )
    ORDER BY rival.source_side, rival.frequency DESC
)
GROUP BY source_side
HAVING count(*) > 1
ORDER BY importance DESC, source_side;
