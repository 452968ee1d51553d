// LEMON's exact maximum-weight matching.  Reads and writes rows of source, target and weight.
#include <cstdio>
#include <iostream>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

using Graph = lemon::SmartGraph;

int
main()
{
	Graph graph;
	Graph::EdgeMap<double> weights(graph);
	int source = 0;
	int target = 0;
	double weight = 0;

	std::ios::sync_with_stdio(false);
	while (std::cin >> source >> target >> weight)
	{
		while (graph.maxNodeId() < std::max(source, target))
			graph.addNode();
		weights[graph.addEdge(Graph::nodeFromId(source), Graph::nodeFromId(target))] = weight;
	}

	lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<double>> matching(graph, weights);

	matching.run();
	for (Graph::EdgeIt edge(graph); edge != lemon::INVALID; ++edge)
	{
		if (matching.matching(edge))
			std::printf("%d\t%d\t%.17g\n", Graph::id(graph.u(edge)), Graph::id(graph.v(edge)),
						weights[edge]);
	}
	return 0;
}
