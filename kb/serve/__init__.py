"""The HTTP engine: bases behind the protocols that translators' tools speak."""
