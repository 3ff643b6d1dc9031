"""The templates that recur: counted in the examples, stored as rows, and compiled for the chart."""
