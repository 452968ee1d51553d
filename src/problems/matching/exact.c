/*
 * exact.c
 *	  Hands a matching, or a bipartite b-matching, to the exact solver for its kind.
 *
 * A certificate has prices for vertices only, so on odd cycles it proves no less than
 * the best fractional matching.  That is half the best matching of the bipartite double
 * cover (Nemhauser and Trotter, 1975), whose prices are therefore the best there are.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/assignment/assignment.h"
#include "problems/matching/blossom/blossom.h"
#include "problems/matching/exact.h"

static inline bool
is_bipartite(const MrRun *run)
{
	return run->base_header.format.bipartite;
}

int64
mr_subgraph_bytes(const MrRun *run, int64 vertices, int64 edges)
{
	return is_bipartite(run) ? mr_bipartite_bytes(vertices, edges)
							 : mr_blossom_bytes(vertices, edges);
}

static MrEdges
double_cover(MrBudget *budget, const MrSubgraph *graph)
{
	const MrEdges *edges = &graph->edges;
	MrEdges cover = mr_edges_create(budget, 2 * edges->count, true);

	for (int64 i = 0; i < edges->count; i++)
	{
		uint32 u = mr_low(edges->edge[i]);
		uint32 v = mr_high(edges->edge[i]);

		CHECK_FOR_INTERRUPTS();
		mr_edges_append(&cover, mr_edge(u, graph->vertex_count + v), edges->weight[i]);
		mr_edges_append(&cover, mr_edge(v, graph->vertex_count + u), edges->weight[i]);
	}
	mr_edges_normalize(budget, &cover);
	return cover;
}

/* Leaves the prices as they are if there is no room. */
static void
take_fractional_prices(MrBudget *budget, const MrSubgraph *graph, double *price)
{
	uint32 count = 2 * graph->vertex_count;
	int64 edges = 2 * graph->edges.count;
	MrEdges cover;
	MrEdges chosen;
	uint32 *capacity;
	double *both;

	if (count > MR_MAX_VERTICES || count * (int64) (sizeof(uint32) + sizeof(double)) +
										   edges * MR_LISTED_EDGE_BYTES +
										   mr_bipartite_bytes(count, edges) >
									   mr_room(budget))
		return;
	cover = double_cover(budget, graph);
	capacity = mr_array0(budget, uint32, count);
	both = mr_array(budget, double, count);
	for (int64 i = 0; i < cover.count; i++)
		capacity[mr_low(cover.edge[i])] = capacity[mr_high(cover.edge[i])] = 1;
	chosen = mr_match_bipartite_edges(budget, count / 2, count, &cover, capacity, both);
	for (uint32 v = 0; v < count / 2; v++)
		price[v] = capacity[v] == 0 ? 0 : (both[v] + both[count / 2 + v]) / 2;
	mr_edges_free(&chosen);
	mr_edges_free(&cover);
	mr_free(both);
	mr_free(capacity);
}

/*
 * The user's formula takes a capacity as stated, which may exceed the degree.  Such a
 * vertex has a price only if all its edges are chosen, and they can bear it instead.
 * By a solver's own prices, only the optimum's edges can outweigh them.  By those of the
 * double cover any edge can, but then all are in memory.
 */
static MrBound
bound_of_optimum(const MrRun *run, const MrSubgraph *graph, const MrEdges *optimum, double *price)
{
	const MrEdges *edges = graph->edges.edge ? &graph->edges : optimum;
	MrSum certified = {0};

	for (uint32 v = 0; v < graph->vertex_count; v++)
	{
		uint32 most = mr_most_neighbors(run, graph->vertex ? graph->vertex[v] : v);
		bool is_unlimited = most == 0 || (is_bipartite(run) && graph->capacity[v] >= most);

		price[v] = is_unlimited ? 0 : mr_certified_price(price[v]);
		mr_sum_add(&certified, graph->capacity[v] * price[v]);
	}
	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		mr_sum_add(&certified, Max(mr_reduced_weight(edges, i, price), 0));
	}
	return (MrBound){mr_matching_weight(optimum), mr_sum_value(certified)};
}

static MrEdges
solve_subgraph(MrRun *run, const MrSubgraph *graph, double *price)
{
	if (graph->edges.count == 0)
	{
		memset(price, 0, graph->vertex_count * sizeof(double));
		return mr_edges_create(run->budget, 0, true);
	}
	if (is_bipartite(run))
		return mr_match_bipartite_edges(run->budget, graph->source_count, graph->vertex_count,
										&graph->edges, graph->capacity, price);
	return mr_blossom_match_edges(run->budget, graph->vertex_count, &graph->edges, price);
}

MrEdges
mr_match_subgraph(MrRun *run, const MrSubgraph *graph, double *price, MrBound *bound)
{
	MrEdges optimum = solve_subgraph(run, graph, price);

	*bound = bound_of_optimum(run, graph, &optimum, price);
	if (mr_keep_certificate && !is_bipartite(run) && !mr_is_tight(*bound))
	{
		take_fractional_prices(run->budget, graph, price);
		*bound = bound_of_optimum(run, graph, &optimum, price);
	}
	return optimum;
}

void
mr_match_exactly(MrRun *run, MrMatching *matching)
{
	MrEdges *sample = &run->first_sample.edges;
	MrSubgraph graph = {run->ids.count, run->ids.side[0].count, matching->capacity};
	double *price = matching->price = mr_array0(run->budget, double, run->ids.count);

	/* How many places the census left spare depends on the order of the rows. */
	mr_edges_resize(run->budget, sample, sample->count);
	if (!is_bipartite(run))
		graph.edges = mr_take_edges_if_few(run);
	if (graph.edges.edge)
		matching->edges = mr_match_subgraph(run, &graph, price, &matching->bound);
	else
	{
		matching->edges = is_bipartite(run)
							  ? mr_match_bipartite_input(run, matching->capacity, price)
							  : mr_blossom_match_rows(run, price);
		matching->bound = bound_of_optimum(run, &graph, &matching->edges, price);
	}
	mr_edges_free(&graph.edges);
	matching->is_exact = true;
}
