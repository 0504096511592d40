"""Running an installation: its processes, health, logs, backups and upgrades."""
