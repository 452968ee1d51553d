/*
 * tiny.c
 *	  A maximum clique of a graph whose sets of vertices fit in a word: branch and
 *	  bound with a colouring bound, after Tomita and Seki (2003).
 */
#include "postgres.h"

#include "problems/clique/search/tiny.h"

typedef struct Search
{
	const MrTinySet *adjacent;
	MrTinySet best;
	uint32 best_size;
} Search;

MrTinyGraph
mr_tiny_graph(MrNeighbors *neighbors)
{
	MrTinyGraph graph = {neighbors->vertex_count};

	for (uint32 v = 0; v < graph.count; v++)
	{
		const uint32 *list = mr_neighbors_of(neighbors, v);

		for (uint32 i = 0; i < mr_neighbor_count(neighbors, v); i++)
			graph.neighbors[v] |= mr_tiny_bit(list[i]);
	}
	return graph;
}

static void
branch(Search *search, MrTinySet members, uint32 size, MrTinySet candidates)
{
	uint8 vertex[MR_TINY_VERTICES];
	uint8 colors[MR_TINY_VERTICES]; /* needed for that vertex and those before it */
	int count = 0;

	if (size > search->best_size)
	{
		search->best = members;
		search->best_size = size;
	}
	for (uint32 left = candidates, color = 1; left != 0; color++)
	{
		for (MrTinySet open = left; open != 0; count++)
		{
			int v = pg_rightmost_one_pos32(open);

			left &= ~(1U << v);
			open &= left & ~search->adjacent[v];
			vertex[count] = (uint8) v;
			colors[count] = (uint8) color;
		}
	}
	while (count-- > 0 && size + colors[count] > search->best_size)
	{
		branch(search, members | 1U << vertex[count], size + 1,
			   candidates & search->adjacent[vertex[count]]);
		candidates &= ~(1U << vertex[count]);
	}
}

MrTinySet
mr_maximum_tiny_clique(const MrTinyGraph *graph)
{
	Search search = {graph->neighbors};

	branch(&search, 0, 0, mr_all_vertices(graph));
	return search.best;
}
