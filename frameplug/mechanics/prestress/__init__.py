"""Sections with tendons, whose level changes from station to station."""
