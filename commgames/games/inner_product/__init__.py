"""The game `inner-product`."""
