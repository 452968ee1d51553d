/*
 * exhaustive.c
 *	  The heaviest independent set of a tiny graph, by branch and reduce.
 *
 * Takes each vertex that outweighs its neighbours, solves each connected part
 * alone, and branches on a vertex of the highest degree (Fomin and Kratsch, Exact
 * Exponential Algorithms, chapter 2).  It only ever compares two sets by the vertices
 * in which they differ, so a heavy vertex does not hide the light ones.
 */
#include "postgres.h"

#include "core/numbers/sum.h"
#include "problems/independent_set/search/exhaustive.h"

/* Whether the vertex is as heavy as its neighbours together.  If not, counts them. */
static inline bool
outweighs(const MrTinyGraph *graph, uint32 vertex, MrTinySet neighbors, int *degree)
{
	double total = 0;

	mr_foreach_member (u, neighbors)
	{
		total += graph->weight[u];
		++*degree;
	}
	return graph->weight[vertex] >= total;
}

static MrTinySet
component_of(const MrTinyGraph *graph, uint32 vertex, MrTinySet among)
{
	MrTinySet reached = mr_tiny_bit(vertex);

	for (MrTinySet done = 0; done != reached && reached != among;)
	{
		uint32 next = pg_rightmost_one_pos32(reached & ~done);

		done |= mr_tiny_bit(next);
		reached |= graph->neighbors[next] & among;
	}
	return reached;
}

/* A tie goes to "with", since the other set may have room for the vertex that it lacks. */
static MrTinySet
heavier(const MrTinyGraph *graph, MrTinySet with, MrTinySet without)
{
	MrSum gain = {0};

	mr_foreach_member (v, with ^ without)
		mr_sum_add(&gain, (with & mr_tiny_bit(v)) ? graph->weight[v] : -graph->weight[v]);
	return mr_sum_value(gain) >= 0 ? with : without;
}

/* Moves vertices to "taken" until none outweighs.  Returns one of the highest degree left. */
static uint32
reduce(const MrTinyGraph *graph, MrTinySet *among, MrTinySet *taken)
{
	uint32 pivot = 0;

	for (MrTinySet before = 0; before != *among;)
	{
		int highest = 0;

		before = *among;
		mr_foreach_member (v, before)
		{
			int degree = 0;

			if (!(*among & mr_tiny_bit(v)))
				continue;
			if (outweighs(graph, v, graph->neighbors[v] & *among, &degree))
			{
				*taken |= mr_tiny_bit(v);
				*among &= ~(mr_tiny_bit(v) | graph->neighbors[v]);
			}
			else if (degree > highest)
			{
				highest = degree;
				pivot = v;
			}
		}
	}
	return pivot;
}

MrTinySet
mr_search_exhaustively(const MrTinyGraph *graph, MrTinySet among)
{
	MrTinySet taken = 0;

	while (among != 0)
	{
		uint32 pivot = reduce(graph, &among, &taken);
		MrTinySet others;
		MrTinySet with;

		if (among == 0)
			break;
		others = component_of(graph, pivot, among);
		among &= ~others;
		others &= ~mr_tiny_bit(pivot);
		with =
			mr_tiny_bit(pivot) | mr_search_exhaustively(graph, others & ~graph->neighbors[pivot]);
		taken |= heavier(graph, with, mr_search_exhaustively(graph, others));
	}
	return taken;
}
