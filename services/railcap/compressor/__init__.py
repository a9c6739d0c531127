"""The compressor: UIC 406 timetable compression."""
