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

-- Word forms and background pairs

-- 1 for a pair from another product, which only fills gaps.
ALTER TABLE sentence_pairs ADD COLUMN background INTEGER NOT NULL DEFAULT 0;

-- The draft model

-- Views
