"""The errors that users see. Each message is one line."""


class BadInput(Exception):
    """Something that the user can put right."""


class RunError(Exception):
    """A run that failed, or was stopped before its end."""
