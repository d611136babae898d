"""What the instance formats share."""
