"""Models that generalise beyond any one template: of word order, of inflection, and of the parts of words."""
