"""The built-in dispatching rules."""
