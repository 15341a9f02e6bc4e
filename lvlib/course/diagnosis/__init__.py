"""Find out why an answer fails: from its error, from its code, and by trying small edits."""
