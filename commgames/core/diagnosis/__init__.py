"""Finding the cause and the line of a mistake in a user's protocol. See docs/mistakes.md."""
