"""Read a problem set, and make the students' version."""
