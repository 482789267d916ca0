"""Life data, and fitting models to them."""
