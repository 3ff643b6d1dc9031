"""The draft model: a pretrained translator, adapted to the pairs of a base."""
