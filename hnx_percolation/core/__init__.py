"""The containers, ``EdgeList`` and ``Cover``, with their labels and properties."""
