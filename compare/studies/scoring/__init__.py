"""From the stored runs to scores, means and significance tests."""
