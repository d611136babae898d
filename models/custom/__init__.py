"""A model in a user's hands, with constraints of their own, as one more back end to the common search."""
