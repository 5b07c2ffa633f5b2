"""The Textual screens. They show the desk's board and hold no rules."""
