"""Counting the rows of written tables, in DuckDB, which spills to disk."""
