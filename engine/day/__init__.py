"""What has happened: the reports, and the day that follows from them."""
