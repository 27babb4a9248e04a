"""The clock, the calendar of events and the streams of random values."""
