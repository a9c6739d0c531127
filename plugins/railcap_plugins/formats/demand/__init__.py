"""Demand as rows or as a square matrix, and the table of its station codes."""
