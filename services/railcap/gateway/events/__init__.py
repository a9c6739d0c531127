"""The event stream, as any number of HTTP clients follow it."""
