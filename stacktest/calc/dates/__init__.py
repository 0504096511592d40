"""When things are due: cited periods, and their arithmetic in words."""
