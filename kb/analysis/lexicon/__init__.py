"""The dictionary and the semantic classes that ship with Calque."""
