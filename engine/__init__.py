"""Planning and statistics: pure functions and frozen data. No clock, store or screen."""
