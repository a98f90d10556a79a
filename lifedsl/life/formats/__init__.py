"""Pattern files and the grids of Logic Life Search, one format a file."""
