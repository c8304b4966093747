"""Pictures. Each takes ``ax``, returns it, and changes no global state."""
