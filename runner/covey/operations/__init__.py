"""A module or folder for each command. `Workspace` calls them, and front ends call `Workspace`."""
