"""The `calque` command. Each command parses its arguments, calls `KnowledgeBase` and prints."""
