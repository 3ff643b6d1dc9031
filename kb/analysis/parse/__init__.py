"""Taggers, parsers and the chunker."""
