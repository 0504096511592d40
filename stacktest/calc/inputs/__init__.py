"""`TestData` and its parts."""
