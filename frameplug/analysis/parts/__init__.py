"""The things whose stiffness the loop updates, and what is reported of each."""
