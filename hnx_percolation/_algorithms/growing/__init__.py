"""Growing a cover, so that nearly every node has a community."""
