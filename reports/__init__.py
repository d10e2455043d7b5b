"""Report snapshots, and the PDFs that are rendered from them."""
