"""The week's outlook, and the boards of the days ahead."""
