"""A day of analyzer readings: its calibration plateaus, its runs, and the chain of checks between them."""
