"""The commands for MARC files: `convert`, `check` and `insert-uris`."""
