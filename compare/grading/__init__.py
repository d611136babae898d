"""Checking results that were made elsewhere, and measuring them against proven optima."""
