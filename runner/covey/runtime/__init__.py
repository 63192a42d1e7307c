"""What runs a model of any kind: its settings, its steps, and how IDs and values are read."""
