"""What `check_saved` does: find the notebook, run it afresh, and say how it did."""
