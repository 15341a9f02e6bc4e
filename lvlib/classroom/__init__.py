"""Only the way in for `lvlib` scripts that the first release installed."""
