"""The one reader and writer of tables, as people save and type them.

A file becomes a `Grid` of cells (`delimited`, `workbook`), and a grid becomes a frame (`reader`).
"""
