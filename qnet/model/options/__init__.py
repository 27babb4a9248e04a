"""Each option of a node, an edge or the graph, declared once, and the means to read them."""
