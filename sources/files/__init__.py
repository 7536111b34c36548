"""Files as people really save them: opened safely, and written whole or not at all."""
