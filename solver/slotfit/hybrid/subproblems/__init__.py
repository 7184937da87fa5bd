"""Steps that hand a smaller or simpler problem to the other steps."""
