"""The page's sections. Each has a `TITLE`, and a function `text` that measures and writes it."""
