"""The dashboard: its page and files, and the routes that serve its charts."""
