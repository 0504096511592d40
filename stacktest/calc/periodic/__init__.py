"""What a rule's periodic report is made of. The monitoring app supplies the data."""
