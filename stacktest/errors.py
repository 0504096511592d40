class Refusal(ValueError):
    """Input that cannot be used. The message is for the user and names the field, row or cause."""


DISK_FULL = (
    "The server's disk has no room for this, so it was not saved. What was saved earlier is safe. "
    "Ask whoever runs this installation to free some space, then try again."
)
