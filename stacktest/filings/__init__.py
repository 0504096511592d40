"""ERT files and test files brought in whole and rechecked."""
