"""What can be computed from the matrix of a small game. Nothing here knows the game's inputs."""
