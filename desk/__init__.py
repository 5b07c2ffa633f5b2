"""What a dispatcher does, written once for the screen and the commands."""
