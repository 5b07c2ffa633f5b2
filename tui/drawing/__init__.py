"""Styled lines, panels of rows, and the widget that shows them. Nothing here knows of trucks."""
