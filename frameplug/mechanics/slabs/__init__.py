"""Slabs: their mesh, their elements, and the law by which they crack."""
