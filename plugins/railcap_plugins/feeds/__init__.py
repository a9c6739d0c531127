"""The feeds of running trains. Each knows its own by content, and imports its reader only then."""
