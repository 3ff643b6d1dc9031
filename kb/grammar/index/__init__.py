"""The examples and the language model, compiled into arrays."""
