"""The remaining-day network as a program: its arcs, side rows and goals."""
