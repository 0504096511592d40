"""What tests, protocols, notices and reports share: status, attachments and frozen copies."""
