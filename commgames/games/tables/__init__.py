"""Games that come as a table of answers: an array, a function or a CSV file."""
