"""What the standards prescribe: one module a standard, one function a clause. SI units."""
