"""The engine: pure Python, with no Django and no I/O."""
