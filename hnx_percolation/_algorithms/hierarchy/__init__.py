"""Agglomerative clustering of communities, and cuts through the dendrogram."""
