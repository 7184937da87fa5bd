"""The exact baselines. They are witnesses, so they share no search code with any other method."""
