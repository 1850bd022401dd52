"""From a manifest of recordings to cached, augmented examples."""
