"""The errors that are shown to a user as a message, without a traceback."""


class ReconcileError(Exception):
    """Something that the user can put right. The message names the file, the place and the remedy."""


class InputError(ReconcileError):
    """A file cannot be read as what it should be."""


class OutputError(ReconcileError):
    """A file cannot, or must not, be written."""


class UsageError(ReconcileError):
    """The options ask for something impossible."""
