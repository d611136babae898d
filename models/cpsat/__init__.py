"""The interval model, solved by OR-Tools CP-SAT."""
