"""Many runs of one model: methods side by side, and parameter sweeps."""
