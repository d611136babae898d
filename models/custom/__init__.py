"""Models that leave our hands: a user adds constraints of their own and solves them, or exports them."""
