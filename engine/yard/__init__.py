"""What a yard is: its model, its file and keys, and its calendar."""
