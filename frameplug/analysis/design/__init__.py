"""Gives a structure the bars that its model left to be assumed."""
