"""Running an algorithm on a user's own file."""
