"""Lets `python -m reconcile` stand for `bf-reconcile`."""

from reconcile.cli.main import main

if __name__ == "__main__":
    main()
