"""Running the trials that are missing, here or on a cluster."""
