"""The one error that users are meant to see."""


class Refusal(Exception):
    """Something can't be done. The message says why in plain words, and nothing has changed."""
