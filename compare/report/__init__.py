"""A document of sentences, tables and figures, and the renderers that show it."""
