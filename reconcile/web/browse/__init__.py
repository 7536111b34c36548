"""What a reader browses by: editions, subjects, series, formats, and the facts on a person's page."""
