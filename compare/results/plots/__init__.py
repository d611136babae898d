"""What a result's figures show. `figures` draws it."""
