"""The demonstration: invented organizations and example tests."""
