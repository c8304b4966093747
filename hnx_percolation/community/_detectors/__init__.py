"""The public functions of each detector. ``register.py`` lists them."""
