"""The sizes of a base at which Calque changes how it learns or translates. Most count pairs."""

FEWEST_TO_GENERALISE = 300
"""Fewer show too little for the models of word forms and order."""
FEWEST_TO_KEEP_LISTS = 300
"""With fewer, a new pair has all the decision lists of its words learned again, and not only those of the rare ones."""
FEWEST_TO_TUNE = 1500
"""With fewer and no others to tune on, the default weights serve better."""
FEWEST_TO_TRUST = 1500
"""With fewer, it says little of a word or a wording that the examples lack it."""
FEWEST_TO_SPARE = 5000
"""From this many, the table keeps out what is seen once or is a minor rival, as `pruning.py` says."""
FEWEST_TO_SAMPLE_NARROWLY = 10_000
"""From this many, a small sample of a phrase's occurrences tells as much as a large one."""
FEWEST_NGRAMS_TO_CACHE = 1000
"""With fewer n-grams, building the index is as quick as reading it."""
