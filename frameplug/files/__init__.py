"""Reading models and writing results. Units are converted here and nowhere else."""
