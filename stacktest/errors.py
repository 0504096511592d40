class Refusal(ValueError):
    """Input that cannot be used. The message is for the user and names the field, row or cause."""
