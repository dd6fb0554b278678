"""Values and series for people to read: `str`, format specs, and tables in a notebook."""
