"""Nodes, members, supports and loads from CSV files and workbook sheets."""
