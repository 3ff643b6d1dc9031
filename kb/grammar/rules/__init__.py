"""A base's stored templates, terms and memory, and how they constrain a sentence."""
