"""The board and the pages behind it: each turns what was read into columns of panels."""
