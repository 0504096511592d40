"""What all pages share: middleware, form helpers and template tags."""
