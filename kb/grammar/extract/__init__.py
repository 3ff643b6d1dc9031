"""Extracts the templates that fit a sentence from the suffix array (Lopez 2007)."""
