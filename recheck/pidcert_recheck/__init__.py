"""An independent checker of pidcert's certificates. README.md gives the method, and an order of reading."""
