"""The error that users see."""


class BadInput(Exception):
    """Something the user can put right; the message is printed as one line."""
