"""Private: exact linear relations among forms, with numbers and constants as scalars."""
