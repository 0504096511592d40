"""The demonstration: invented organisations and example tests."""
