"""The work behind `fit`. Start reading at search.py."""
