"""The parts of `KnowledgeBase`, a subject to a module."""
