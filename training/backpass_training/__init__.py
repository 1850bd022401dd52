"""Trains and exports the neural model of Backpass."""
