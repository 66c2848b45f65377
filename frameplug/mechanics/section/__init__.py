"""One cross-section: its states, its cracks, and the law that ties them together."""
