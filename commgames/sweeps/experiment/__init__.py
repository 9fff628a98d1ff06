"""From an experiment file to the points of its grid."""
