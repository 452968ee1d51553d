/*
 * pricing.c
 *	  Solves a network over all rows of the input, a bounded kernel at a time.
 *
 * Column generation: solve the kernel, scan for each vertex's most violated edges,
 * add them, and repeat until no edge is violated.
 *
 * A full kernel drops edges, which could make it cycle.  It always keeps the chosen ones,
 * so the objective never falls.  While the objective stands still it also takes extreme
 * prices, and keeps the edges that hold them there: each violated edge then either raises
 * the objective or pushes those prices further one way, so no state comes twice.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "engine/scan.h"
#include "problems/matching/assignment/flow/bidding.h"
#include "problems/matching/assignment/flow/paths.h"
#include "problems/matching/assignment/pricing.h"

#define LISTED_EDGE_BYTES ((int64) (sizeof(MrEdge) + sizeof(double)))

/* While a network is built, an edge is both in a list and two arcs. */
#define KERNEL_EDGE_BYTES (LISTED_EDGE_BYTES + (int64) (2 * sizeof(MrArc)))

/* A best edge in a list with a quarter of spare places, and in a message. */
#define BEST_EDGE_BYTES (LISTED_EDGE_BYTES * 9 / 4)

/* A key; a price and a quota, here and in the broadcast; a margin; a list's floor and extent. */
#define SCAN_VERTEX_BYTES ((int64) (sizeof(uint64) + 3 * sizeof(double) + 6 * sizeof(uint32)))

/* More edges a vertex mean fewer scans, but slower searches. */
#define SAMPLED_EDGES_PER_VERTEX 8
#define NEW_EDGES_PER_VERTEX 24

/* Most inputs need no more renewals of the kernel.  Each further one asks for twice the edges. */
#define USUAL_RENEWALS 3

/* Up to either of these, a kernel of every edge is quicker than several scans. */
#define SMALL_INPUT 32768
#define SPARSE_EDGES_PER_VERTEX 16

/*
 * Costs on a line tie but for their last bits, and settling those would take many scans.
 * So a violation may stand if it is this small a share both of the edge's own gain and of
 * the average in the answer.  All such together come to less than 1e-12 of the total.
 */
#define SHARE_OF_GAIN 0x1p-40
#define SHARE_OF_AVERAGE 0x1p-41

/* The kernel while it has no arcs. */
typedef struct Lists
{
	MrEdges chosen; /* normalized */
	MrEdges others;
} Lists;

/* Leaves "count" edges, evenly spread over the list. */
static void
thin_out(MrBudget *budget, MrEdges *edges, int64 count)
{
	MrEdges kept = {edges->edge, edges->weight, 0};

	for (int64 i = 0; i < count; i++)
	{
		int64 from = i * edges->count / count;

		mr_edges_append(&kept, edges->edge[from], edges->weight[from]);
	}
	edges->count = count;
	mr_edges_resize(budget, edges, count);
}

static bool
is_quicker_whole(const MrBipartiteSolver *solver)
{
	const MrRun *run = solver->run;
	int64 rows = run->totals.edge_rows;

	return rows <= Max(SMALL_INPUT, SPARSE_EDGES_PER_VERTEX * (int64) run->ids.count +
										2 * solver->network.most_edges) &&
		   rows <= Min(solver->edge_limit, mr_kernel_limit(run, 0, true));
}

static MrSample
take_sample(MrRun *run, int64 limit)
{
	MrScan scan = {.stage = MR_REFINE,
				   .sample = {.limit = limit, .order = MR_BY_HASH, .is_weighted = true}};

	return mr_scan(run, &scan).sample;
}

/* Returns whether the objective differs from "last", and stores it there.  It may wrap round. */
static bool
update_objective(const MrNetwork *network, MrLimb *last)
{
	const MrGrid *grid = &network->prices.grid;
	MrFixed objective = {0};
	MrFixed term;
	bool differs;

	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		const MrNode *node = &network->node[v];
		uint32 edges = mr_node_side(network, v) == 0 ? node->load : 0;

		CHECK_FOR_INTERRUPTS();
		mr_fixed_from_double(grid->limbs, grid->exponent, term,
							 network->bonus * (edges + Min(node->load, node->minimum)));
		mr_fixed_add(grid->limbs, objective, objective, term);
		for (uint32 a = node->first; a < node->first + edges; a++)
		{
			mr_fixed_from_double(grid->limbs, grid->exponent, term, network->arc[a].gain);
			mr_fixed_add(grid->limbs, objective, objective, term);
		}
	}
	differs = memcmp(objective, last, sizeof(MrFixed)) != 0;
	memcpy(last, objective, sizeof(MrFixed));
	return differs;
}

/* Higher for an edge that is nearer to its prices.  Ties go by hash, so no vertex loses all. */
static double
claim_to_stay(const MrNetwork *network, uint32 source, uint32 a, bool keeps_parents)
{
	const MrArc *arc = &network->arc[a];
	double slack = fabs(mr_exact_violation(&network->prices, source, arc->head, arc->gain));
	uint64 tie = (uint32) mr_mix(mr_edge(source, arc->head));

	if (keeps_parents &&
		(network->node[source].parent == a || network->node[arc->head].parent == arc->twin))
		return INFINITY;
	return -mr_bits_double((mr_double_bits(slack) & ~(uint64) PG_UINT32_MAX) | tie);
}

#define foreach_other_arc(a, network, source)                                                      \
	for (uint32 a = (network)->node[source].first + (network)->node[source].load;                  \
		 (a) < (network)->node[(source) + 1].first; (a)++)

/* The highest claim among the edges that must go, for "keep" of "count" to stay. */
static double
find_cutoff(const MrNetwork *network, int64 count, int64 keep, bool keeps_parents)
{
	double *claim = mr_array(network->budget, double, count);
	uint32 i = 0;
	double cutoff;

	for (uint32 u = 0; u < network->side_start[1]; u++)
	{
		CHECK_FOR_INTERRUPTS();
		foreach_other_arc(a, network, u) claim[i++] = claim_to_stay(network, u, a, keeps_parents);
	}
	cutoff = mr_select(claim, i, (uint32) keep);
	mr_free(claim);
	return cutoff;
}

/* Trades the arcs for lists of at most "keep" edges beside the chosen ones. */
static Lists
list_kernel(MrNetwork *network, int64 keep, bool keeps_parents)
{
	int64 count = mr_network_edge_count(network) - mr_network_chosen_count(network);
	double cutoff = count > keep ? find_cutoff(network, count, keep, keeps_parents) : 0;
	Lists lists = {mr_network_chosen_edges(network),
				   mr_edges_create(network->budget, Min(count, keep), true)};

	for (uint32 u = 0; u < network->side_start[1]; u++)
	{
		CHECK_FOR_INTERRUPTS();
		foreach_other_arc(a, network, u)
		{
			if (count <= keep || claim_to_stay(network, u, a, keeps_parents) > cutoff)
				mr_edges_append(&lists.others, mr_edge(u, network->arc[a].head),
								network->arc[a].gain);
		}
	}
	mr_free(network->arc);
	network->arc = NULL;
	mr_edges_normalize(network->budget, &lists.chosen);
	return lists;
}

static inline double
violation_of(const MrNetwork *network, const MrEdges *edges, int64 i)
{
	return mr_exact_violation(&network->prices, mr_low(edges->edge[i]), mr_high(edges->edge[i]),
							  edges->weight[i]);
}

/* How many more edges a scan may bring in all, when "listed" chosen ones come back with them. */
static int64
room_for_new_edges(const MrBipartiteSolver *solver, const Lists *lists, int64 listed)
{
	int64 count = mr_node_count(&solver->network);
	int64 kept = lists->chosen.count + lists->others.count;
	int64 vertex_bytes =
		SCAN_VERTEX_BYTES + solver->network.prices.grid.limbs * (int64) sizeof(MrLimb);
	int64 best_edges =
		(solver->room - vertex_bytes * count - LISTED_EDGE_BYTES * kept) / BEST_EDGE_BYTES;

	return Min(Min(best_edges, mr_sendable_best_edges(count)) - listed, solver->edge_limit - kept);
}

/* A list with a place to spare shows that it left nothing out. */
static inline int64
wanted_edges(const MrBipartiteSolver *solver, uint32 vertex)
{
	const MrNode *node = &solver->network.node[vertex];
	int64 wanted = solver->new_edges + node->maximum - 1;

	return node->maximum == 0 ? 0
							  : Min(wanted, solver->run->vertices.degree[vertex] + INT64CONST(1));
}

/* Chosen edges may outweigh their prices, and must not crowd a violated edge out of a list. */
static uint32 *
plan_quotas(const MrBipartiteSolver *solver, const Lists *lists)
{
	uint32 count = mr_node_count(&solver->network);
	uint32 *quota = mr_array0(solver->run->budget, uint32, count);
	int64 listed = 0;
	int64 wanted = 0;
	int64 spare;

	for (int64 i = 0; i < lists->chosen.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (violation_of(&solver->network, &lists->chosen, i) <= 0)
			continue;
		quota[mr_low(lists->chosen.edge[i])]++;
		quota[mr_high(lists->chosen.edge[i])]++;
		listed += 2;
	}
	for (uint32 v = 0; v < count; v++)
		wanted += Max(wanted_edges(solver, v) - 1, 0);
	spare = Min(Max(room_for_new_edges(solver, lists, listed) - count, 0), wanted);
	for (uint32 v = 0; v < count; v++)
	{
		int64 own = wanted_edges(solver, v);

		if (own > 0)
			quota[v] = (uint32) Min(quota[v] + 1 + (own - 1) * spare / Max(wanted, 1), count);
	}
	return quota;
}

/* Both lists are normalized. */
static void
remove_chosen(MrEdges *edges, const MrEdges *chosen)
{
	MrEdges kept = {edges->edge, edges->weight, 0};

	for (int64 i = 0, c = 0; i < edges->count; i++)
	{
		while (c < chosen->count && chosen->edge[c] < edges->edge[i])
			c++;
		if (c == chosen->count || chosen->edge[c] != edges->edge[i])
			mr_edges_append(&kept, edges->edge[i], edges->weight[i]);
	}
	edges->count = kept.count;
}

/* Adds each vertex's best edges to lists->others.  Takes over "price", which rounds "exact". */
static void
scan_for_edges(MrBipartiteSolver *solver, Lists *lists, double *price, const MrExactPrices *exact)
{
	MrRun *run = solver->run;
	uint32 *quota = plan_quotas(solver, lists);
	MrScan scan = {.stage = MR_REFINE, .price = price, .exact_prices = exact, .quota = quota};
	MrBest *best = mr_scan(run, &scan).best;

	solver->margins = mr_note_margins(run->budget, run->ids.count, price, best);
	mr_edges_resize(run->budget, &lists->others, lists->others.count + mr_best_count(best));
	mr_best_append_to(best, &lists->others);
	mr_best_free(best);
	mr_free(quota);
	mr_edges_normalize(run->budget, &lists->others);
	remove_chosen(&lists->others, &lists->chosen);
	mr_edges_resize(run->budget, &lists->others, lists->others.count);
}

static void
build_kernel(MrNetwork *network, Lists *lists)
{
	mr_network_build(network, &lists->chosen, &lists->others);
	mr_edges_free(&lists->chosen);
	mr_edges_free(&lists->others);
}

/* Where gains cannot tell edges apart, the best lead to the vertices with the fewest. */
static double
first_price(const MrBipartiteSolver *solver, uint32 vertex)
{
	const MrRun *run = solver->run;
	double scale = run->totals.heaviest > 0 ? run->totals.heaviest : 1;

	if (solver->network.node[vertex].maximum == 0)
		return scale * PG_UINT32_MAX;
	return run->totals.lightest == run->totals.heaviest ? scale * run->vertices.degree[vertex] : 0;
}

/* The best edges hold most of the answer, and random ones soon connect everyone. */
static void
mix_random_and_best_edges(MrBipartiteSolver *solver, Lists *lists)
{
	const MrNetwork *network = &solver->network;
	uint32 count = mr_node_count(network);
	int64 wanted = Min(SAMPLED_EDGES_PER_VERTEX * (int64) count, solver->edge_limit / 4);
	double *price;

	thin_out(network->budget, &lists->others, Min(wanted, lists->others.count));
	price = mr_array(network->budget, double, count);
	for (uint32 v = 0; v < count; v++)
		price[v] = first_price(solver, v);
	scan_for_edges(solver, lists, price, NULL);
}

void
mr_start_kernel(MrBipartiteSolver *solver, int64 reserved)
{
	MrRun *run = solver->run;
	int64 count = run->ids.count;
	int64 vertex_bytes = mr_search_bytes(solver->network.prices.grid.limbs) + MR_MARGIN_BYTES;
	MrSample sample = run->first_sample;
	Lists lists = {0};

	run->first_sample = (MrSample){0};
	solver->new_edges = NEW_EDGES_PER_VERTEX;
	solver->room = mr_room(run->budget) + sample.edges.count * LISTED_EDGE_BYTES - reserved;
	solver->edge_limit = (solver->room - count * vertex_bytes) / KERNEL_EDGE_BYTES;
	solver->edge_limit = Min(Max(solver->edge_limit, count), MR_MAX_GRAPH_EDGES);
	solver->holds_every_edge =
		sample.is_complete && sample.edges.weight && sample.edges.count <= solver->edge_limit;
	if (!solver->holds_every_edge && is_quicker_whole(solver))
	{
		mr_edges_free(&sample.edges);
		sample = take_sample(run, Max(run->totals.edge_rows, 1));
		solver->holds_every_edge = sample.is_complete;
	}
	lists.others = sample.edges;
	if (lists.others.weight == NULL)
	{
		mr_edges_free(&lists.others);
		lists.others = mr_edges_create(run->budget, 0, true);
	}
	if (!solver->holds_every_edge)
		mix_random_and_best_edges(solver, &lists);
	build_kernel(&solver->network, &lists);
	mr_hold_auction(&solver->network);
}

static bool
has_violated_edge(const MrNetwork *network, const Lists *lists)
{
	double allowed = SHARE_OF_AVERAGE * fabs(mr_network_total(network, &lists->chosen)) /
					 (double) Max(network->most_edges, 1);

	for (int64 i = 0; i < lists->others.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (violation_of(network, &lists->others, i) >
			Min(allowed, SHARE_OF_GAIN * fabs(lists->others.weight[i])))
			return true;
	}
	return false;
}

/* Never fewer than the parent arcs, of which a vertex has one. */
static int64
edges_to_keep(const MrBipartiteSolver *solver)
{
	int64 count = mr_node_count(&solver->network);
	int64 chosen = mr_network_chosen_count(&solver->network);
	int64 spare = solver->edge_limit - chosen;
	int64 incoming = Min(spare / 2, solver->new_edges * count + 2 * chosen);

	return Max(Min(spare - incoming, 2 * (solver->new_edges * count + chosen)), count);
}

static double *
round_prices(const MrNetwork *network)
{
	const MrExactPrices *exact = &network->prices;
	double *price = mr_array(network->budget, double, mr_node_count(network));

	for (uint32 v = 0; v < mr_node_count(network); v++)
	{
		CHECK_FOR_INTERRUPTS();
		price[v] = mr_fixed_to_double(&exact->grid, mr_exact_price(exact, v));
	}
	return price;
}

/* Trades the kernel's worst edges for the input's best.  Returns whether any is violated. */
static bool
renew_kernel(MrBipartiteSolver *solver, bool has_stalled)
{
	MrNetwork *network = &solver->network;
	int64 keep = edges_to_keep(solver);
	bool may_cycle =
		has_stalled && mr_network_edge_count(network) - mr_network_chosen_count(network) > keep;
	bool is_violated;
	Lists lists;

	mr_margins_free(&solver->margins);
	if (may_cycle)
		mr_take_extreme_prices(network);
	lists = list_kernel(network, keep, may_cycle);
	scan_for_edges(solver, &lists, round_prices(network), &network->prices);
	is_violated = has_violated_edge(network, &lists);
	ereport(DEBUG1,
			errmsg_internal("mrapprox priced %lld pairs, with %s prices",
							(long long) lists.chosen.count, may_cycle ? "extreme" : "plain"));
	build_kernel(network, &lists);
	return is_violated;
}

void
mr_solve_by_pricing(MrBipartiteSolver *solver)
{
	MrNetwork *network = &solver->network;
	MrFixed objective = {0};

	for (int64 renewals = 0;; renewals++)
	{
		mr_solve_network(network);
		if (solver->holds_every_edge || mr_margins_hold(&solver->margins, network))
			return;
		if (renewals >= USUAL_RENEWALS)
			solver->new_edges = Min(2 * solver->new_edges, mr_node_count(network));
		if (!renew_kernel(solver, !update_objective(network, objective)))
			return;
	}
}
