"""Plain data that every stage shares: mentions, entities and settings."""
