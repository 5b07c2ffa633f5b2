"""From a truck's positions to its stops, its reports and its progress."""
