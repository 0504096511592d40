"""From a test's data to its evaluation."""
