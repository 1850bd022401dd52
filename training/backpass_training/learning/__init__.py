"""Training of the phone heads and the streaming encoder."""
