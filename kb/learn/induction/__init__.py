"""Word classes and phrases from text in one language."""
