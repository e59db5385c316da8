"""The project away from its own folder: verified in a copy, and packed to be sent out."""
