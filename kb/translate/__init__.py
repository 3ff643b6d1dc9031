"""Translating a text: recall it from the memory, or constrain, decode and write it."""
