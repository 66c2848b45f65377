"""Response-spectrum cases."""
