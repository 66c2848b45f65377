"""The laws of cracked concrete, as functions on arrays. SI units throughout."""
