"""General vocabulary: the translations of other open-source software, fetched and learned once a machine."""
