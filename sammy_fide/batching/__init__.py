"""Sample many models, on local cores or on a Dask cluster. docs/batch.md is the manual."""
