"""The ziggurat method: its loop, its layers and its tails."""
