"""What the feeds share: their values, their files, and the setting aside of what is malformed."""
