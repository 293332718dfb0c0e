"""Scripts that install a build as a user would, here or on an emulated system, and try it out."""
