"""Other people's schedulers, as functions or programs, run where they can do a campaign no harm."""
