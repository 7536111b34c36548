"""The command line: a thin layer over the library. Commands import what is heavy only when they run."""
