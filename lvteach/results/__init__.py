"""grades.csv, the feedback and the report."""
