"""The templates as the chart needs them: the index of the examples, the table, and the rules that a user wrote."""
