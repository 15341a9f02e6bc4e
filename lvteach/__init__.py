"""What an instructor runs, as `lvlib assign` and `lvlib grade`. No lesson imports this."""
