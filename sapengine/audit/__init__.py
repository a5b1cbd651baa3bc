"""What was promised, what has changed since, and whether results come from it: fingerprint, diff, lock and verify."""
