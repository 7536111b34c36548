"""The one family of errors that a user is meant to read."""


class ReconcileError(Exception):
    """Something that the user can put right. The message names the file, the place and the remedy."""


class InputError(ReconcileError):
    """A file cannot be read as what it should be."""


class OutputError(ReconcileError):
    """A file cannot, or must not, be written."""


class UsageError(ReconcileError):
    """The options ask for something impossible."""
