"""One module for each command, each with a function `register(app)`."""
