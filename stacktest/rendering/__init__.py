"""Documents made from a test and its evaluation. They need no database and no Django settings."""
