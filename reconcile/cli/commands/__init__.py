"""One module for each command of `bf-reconcile`, each with a function `register(app)` that adds it."""
