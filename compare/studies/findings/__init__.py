"""The tables, figures and sentences in which a study describes itself."""
