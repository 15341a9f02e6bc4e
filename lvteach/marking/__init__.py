"""Find a student's answers, run them apart, and judge them. Start with stages.py."""
