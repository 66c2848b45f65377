"""The keys that a model file may have."""
