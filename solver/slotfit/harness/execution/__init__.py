"""Where a campaign runs and is kept: worker processes or Dask, the store and the journal."""
