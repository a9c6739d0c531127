"""What services, plugins and clients agree on: tables, messages, subjects and hooks."""
