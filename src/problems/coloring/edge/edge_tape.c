/*
 * edge_tape.c
 *	  Edges and their colours, on tapes.
 */
#include "postgres.h"

#include "problems/coloring/edge/edge_tape.h"

/* Colours stay in memory if they take one part in this many of the room. */
#define COLORING_SHARE 8

MrEdgeRun
mr_part_of(MrEdgeRun edges, int64 part, int64 parts)
{
	int64 size = mr_edge_count(&edges) / parts;
	int64 longer = mr_edge_count(&edges) % parts;

	edges.start += part * size + Min(part, longer);
	edges.end = edges.start + size + (part < longer);
	return edges;
}

void
mr_count_degrees(MrEdgeRun *edges)
{
	MrEdgeRun left = *edges;
	MrEdge chunk[MR_EDGE_CHUNK];

	memset(left.degree, 0, left.vertex_count * sizeof(uint32));
	for (int count; (count = mr_next_edges(&left, chunk)) > 0;)
	{
		for (int i = 0; i < count; i++)
		{
			left.degree[mr_low(chunk[i])]++;
			left.degree[mr_high(chunk[i])]++;
		}
	}
	mr_note_degrees(edges);
}

/* A colour class is a matching, which leaves out one of an odd number of vertices. */
void
mr_note_degrees(MrEdgeRun *edges)
{
	uint32 most = 0;
	uint32 ends = 0;
	int64 largest_class;

	for (uint32 v = 0; v < edges->vertex_count; v++)
	{
		most = Max(most, edges->degree[v]);
		ends += edges->degree[v] > 0;
	}
	largest_class = Max(ends / 2, 1);
	edges->max_degree = most;
	edges->fewest_colors =
		(uint32) Max(most, (mr_edge_count(edges) + largest_class - 1) / largest_class);
}

MrEdgeColoring
mr_edge_coloring_create(MrBudget *budget, const MrEdgeRun *edges)
{
	int64 bytes = mr_edge_count(edges) * (int64) sizeof(MrColoredEdge);

	return (MrEdgeColoring){
		mr_tape_create(budget, bytes <= mr_room(budget) / COLORING_SHARE ? bytes : MR_TAPE_BUFFER),
		0};
}
