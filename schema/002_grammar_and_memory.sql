-- Format 2. docs/schema.md describes every table and view.

-- The grammar

-- 1 for a learned template that the chart reads from the compiled table. The others are found by their anchors.
ALTER TABLE templates ADD COLUMN compiled INTEGER NOT NULL DEFAULT 0;
DROP INDEX templates_by_anchor;
CREATE INDEX templates_by_anchor ON templates (origin, anchor) WHERE NOT compiled;

-- The positions of the target's units that continue a word, with spaces between.
ALTER TABLE sentence_pairs ADD COLUMN inner_units TEXT NOT NULL DEFAULT '';

-- Word selection

-- The memory and the glossary

-- Edits

-- How the target is written

-- Word forms and background pairs

-- The draft model

-- Views
