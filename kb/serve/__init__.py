"""The HTTP engine: one base behind the protocols that translators' tools speak."""
