"""A learning platform's download comes in, and its upload goes out."""
