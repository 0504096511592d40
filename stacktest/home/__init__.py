"""The pages that gather several apps: home and search."""
