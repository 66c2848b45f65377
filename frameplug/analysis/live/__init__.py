"""The loop on a user's own live OpenSeesPy model."""
