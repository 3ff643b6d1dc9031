"""The terminal UI. It calls only `KnowledgeBase`."""
