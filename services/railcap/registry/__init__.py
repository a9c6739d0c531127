"""The infrastructure registry: study versions, their checks, and line sections."""
