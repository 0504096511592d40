"""One trip to a plant, which pages call a job. The app `jobs` is background work."""
