"""The files in which applications keep their strings, by key."""
