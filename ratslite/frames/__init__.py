"""pandas at the edge: DataFrames into the workspace and out of it."""
