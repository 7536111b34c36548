"""Active conversion of BIBFRAME catalogues."""

__version__ = "0.1.0"
