"""The chart, the search over it, and the choice among its best translations."""
