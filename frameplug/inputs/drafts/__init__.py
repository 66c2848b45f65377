"""A sections file to fill in, drafted from the elements of a script."""
