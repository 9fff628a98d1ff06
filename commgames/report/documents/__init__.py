"""The files that `report` writes: an HTML page, and tables for a paper."""
