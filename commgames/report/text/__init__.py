"""What commands print, in a terminal or in a notebook."""
