"""Generates `example:copenhagen`. docs/example.md says what is from Landex's thesis and what is invented."""
