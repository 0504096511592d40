"""The page that edits any data sheet, saving as people type."""
