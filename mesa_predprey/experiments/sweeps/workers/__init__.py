"""Where runs are carried out: in local processes, or on a Dask cluster."""
