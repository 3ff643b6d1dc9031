"""Reading pairs from files, and filling documents with translations. `table.py` lists the formats."""
