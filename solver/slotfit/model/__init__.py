"""What a problem and an answer are, and the checks that an answer must pass."""
