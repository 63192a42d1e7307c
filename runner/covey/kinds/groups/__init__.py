"""What clusters and rings share: typed keys, guards and stable IDs."""
