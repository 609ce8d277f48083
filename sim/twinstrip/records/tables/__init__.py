"""Tables of numbers in text, as people and spreadsheets save them."""

from twinstrip.records.tables.table import Column, Table, read_table

__all__ = ["Column", "Table", "read_table"]
