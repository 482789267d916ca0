"""The window. It collects input, calls the engine, and shows report sections."""
