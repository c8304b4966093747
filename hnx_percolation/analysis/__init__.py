"""What each community is: its hyperedges, its central members, and how communities touch."""
