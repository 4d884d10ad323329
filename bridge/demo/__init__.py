"""The bundled show: its files, stand-ins for its gear and its player's foot, and whether it went right."""
