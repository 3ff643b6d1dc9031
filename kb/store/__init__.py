"""The tables of a base, a subject to a module."""
