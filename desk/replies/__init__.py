"""What drivers send back: from their words to the log."""
