"""What is regressed on what, and least squares for any such design."""
