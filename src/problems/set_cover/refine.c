/*
 * refine.c
 *	  Improves a set cover on one kernel after another.
 *
 * A kernel frees some of the cover's sets, and holds the most promising sets for
 * the elements that the rest leave open.  If memory holds everything, one kernel
 * is all it takes.  If not, the first ones free the whole cover where they can,
 * and give prices for the bound; later ones free so little that every set that
 * could help fits.
 */
#include "postgres.h"

#include "engine/ranking.h"
#include "problems/set_cover/search/solve.h"
#include "problems/set_cover/refine.h"

/* Effort 1 scans about this many rows in all for kernels, at two scans each. */
#define ROW_ALLOWANCE 32000000
#define MOST_KERNELS 16

typedef struct Refinement
{
	MrRun *run;
	MrSetCover *cover;
	uint32 set_count;
	int64 limit; /* on a kernel's memberships */
	MrRandom random;
	MrKernelEffort effort;
	MrRanking ranking;
	double *price; /* by vertex: the latest for each element */
	double *load;  /* by set: the sum of those, as last tallied */
	uint32 *value; /* for tallies */
} Refinement;

double
mr_set_cover_weight(const MrRun *run, const MrSetCover *cover)
{
	double total = 0;

	for (uint32 set = 0; set < run->ids.side[0].count; set++)
		total += cover->chosen[set] ? cover->weight[set] : 0;
	return total;
}

/* The bound is concave in a factor on all prices: find where its slope turns. */
static double
best_factor(Refinement *state, double total)
{
	uint64 *order = mr_array(state->run->budget, uint64, state->set_count);
	double factor = 0;
	uint32 count = 0;

	for (uint32 set = 0; set < state->set_count; set++)
	{
		if (state->load[set] > 0)
			order[count++] = mr_sort_key(
				mr_shorten(Min(state->cover->weight[set] / state->load[set], 1e300)), set);
	}
	mr_sort(state->run->budget, order, NULL, count);
	for (uint32 i = 0; i < count && total > 0; i++)
	{
		factor =
			Min(state->cover->weight[(uint32) order[i]] / state->load[(uint32) order[i]], 1e300);
		total -= state->load[(uint32) order[i]];
	}
	mr_free(order);
	return factor;
}

/* The loads must be at least what the prices add up to in each set. */
static void
offer_prices(Refinement *state)
{
	MrSetCover *cover = state->cover;
	double total = 0;
	double factor;
	double bound;

	for (uint32 element = state->set_count; element < state->run->ids.count; element++)
		total += state->price[element];
	factor = best_factor(state, total);
	bound = factor * total;
	for (uint32 set = 0; set < state->set_count; set++)
		bound -= Max(factor * state->load[set] - cover->weight[set], 0);

	/* A bound that is a small difference of large sums would be mostly rounding. */
	if (!(bound > cover->bound && bound > factor * total * 1e-4))
		return;
	cover->bound = bound;
	for (uint32 element = state->set_count; element < state->run->ids.count; element++)
		cover->price[element] = factor * state->price[element];
}

/* Equal prices need no scan: the census has counted each set's elements. */
static void
price_equally(Refinement *state)
{
	const uint32 *degree = state->run->vertices.degree;

	for (uint32 v = 0; v < state->run->ids.count; v++)
		state->price[v] = v >= state->set_count && degree[v] > 0;
	for (uint32 set = 0; set < state->set_count; set++)
		state->load[set] = degree[set];
	offer_prices(state);
}

/* Rounds the prices to what a tally can add exactly, in any order. */
static void
tally_prices(Refinement *state)
{
	double top = 0;
	double unit;
	uint64 *tally;

	for (uint32 element = state->set_count; element < state->run->ids.count; element++)
		top = Max(top, state->price[element]);
	unit = top / PG_INT32_MAX;
	if (unit < 1e-300)
		return;
	for (uint32 v = 0; v < state->run->ids.count; v++)
	{
		state->value[v] = v < state->set_count ? 0 : (uint32) (state->price[v] / unit);
		state->price[v] = state->value[v] * unit;
	}
	tally = mr_fetch_tally(state->run, MR_REFINE, state->value);
	for (uint32 set = 0; set < state->set_count; set++)
		state->load[set] = (double) tally[set] * unit;
	mr_free(tally);
	offer_prices(state);
}

/* Leaves state->value at 1 for the cover's sets that stay.  Returns whether there are any. */
static bool
fix_sets(Refinement *state, double freed_share)
{
	int64 room = state->limit / 2;
	bool any = false;

	memset(state->value, 0, state->run->ids.count * sizeof(uint32));
	for (uint32 set = 0; set < state->set_count; set++)
	{
		int64 size = Min(state->run->vertices.degree[set], state->run->ids.side[1].count);

		if (!state->cover->chosen[set])
			continue;
		state->value[set] =
			size > room || mr_random_below(&state->random, 1024) >= freed_share * 1024;
		room -= state->value[set] ? 0 : size;
		any |= state->value[set];
	}
	return any;
}

/* The freed sets come first, so that the kernel has a cover to start from. */
static void
rank_sets(Refinement *state, bool any_fixed)
{
	MrRun *run = state->run;
	uint64 *covered = any_fixed ? mr_fetch_tally(run, MR_REFINE, state->value) : NULL;

	mr_ranking_reset(&state->ranking, MR_UNRANKED);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (v >= state->set_count ? covered && covered[v] > 0 : covered && state->value[v])
			state->ranking.level[v] = MR_DEAD;
		else if (v < state->set_count && state->cover->chosen[v])
			mr_rank(&state->ranking, v, 0);
		else if (v < state->set_count)
			mr_rank(&state->ranking, v,
					mr_rough_key(Min(state->cover->weight[v] / Max(state->load[v], 1e-300), 1e300),
								 &state->random));
	}
	mr_free(covered);
}

/* Returns -1 if the kernel misses one of the freed sets. */
static double
freed_weight(const Refinement *state)
{
	double total = 0;

	for (uint32 set = 0; set < state->set_count; set++)
	{
		if (!state->cover->chosen[set] || state->ranking.level[set] == MR_DEAD)
			continue;
		if (!mr_is_held(&state->ranking, set))
			return -1;
		total += state->cover->weight[set];
	}
	return total;
}

/* An equal cover is taken too: the next kernel starts from somewhere new. */
static void
adopt_if_no_heavier(Refinement *state, const MrCoverKernel *kernel, bool *chosen)
{
	MrSetCover *cover = state->cover;
	double before = 0;
	double after = 0;

	for (uint32 set = 0; set < kernel->set_count; set++)
	{
		before += cover->chosen[kernel->origin[set]] ? cover->weight[kernel->origin[set]] : 0;
		after += chosen[set] ? cover->weight[kernel->origin[set]] : 0;
	}
	if (after > before)
	{
		/* Rounding hid the difference from the search: keep the old sets, but not the idle ones. */
		for (uint32 set = 0; set < kernel->set_count; set++)
			chosen[set] = cover->chosen[kernel->origin[set]];
		mr_drop_redundant(kernel, chosen);
	}
	for (uint32 place = 0; place < state->ranking.held; place++)
		cover->chosen[mr_ranked(&state->ranking, place)] = false;
	for (uint32 set = 0; set < kernel->set_count; set++)
		cover->chosen[kernel->origin[set]] = chosen[set];
}

static void
solve(Refinement *state, MrEdges *memberships, double unit, bool keeps_prices)
{
	MrRun *run = state->run;
	MrCoverKernel kernel =
		mr_cover_kernel_build(run->budget, memberships, run->ids.count, state->cover->weight, unit);
	bool *chosen = mr_array(run->budget, bool, kernel.set_count);
	double *price = mr_array(run->budget, double, kernel.graph.vertex_count);

	for (uint32 set = 0; set < kernel.set_count; set++)
		chosen[set] = state->cover->chosen[kernel.origin[set]];
	if (kernel.set_count > 0)
		mr_solve_cover_kernel(&kernel, state->effort, chosen, price);
	adopt_if_no_heavier(state, &kernel, chosen);
	for (uint32 v = 0; keeps_prices && v < kernel.graph.vertex_count; v++)
	{
		if (v < kernel.set_count)
			state->load[kernel.origin[v]] =
				(kernel.cost[v] - mr_reduced_cost(&kernel, price, v)) * unit;
		else
			state->price[kernel.origin[v]] = price[v] * unit;
	}
	mr_free(price);
	mr_free(chosen);
	mr_cover_kernel_free(&kernel);
}

/* Returns the share of the open elements' memberships that the kernel held. */
static double
improve_on_kernel(Refinement *state, bool any_fixed, bool keeps_prices)
{
	MrSample sample;
	double share;
	double unit;

	rank_sets(state, any_fixed);
	sample =
		mr_fetch_ranked(&state->ranking, MR_REFINE, MR_BY_FIRST_END, state->limit, NULL).sample;
	share = (double) state->limit / (double) Max(sample.alive, 1);
	unit = freed_weight(state);
	if (unit >= 0)
		solve(state, &sample.edges, Max(unit, 1e-300), keeps_prices);
	mr_edges_free(&sample.edges);
	return share;
}

/* Fetches the next sets of the cover that are still "pending", dearest first. */
static MrGraph
fetch_pending(Refinement *state, const bool *pending)
{
	MrEdges memberships;
	MrGraph graph;

	mr_ranking_reset(&state->ranking, MR_UNRANKED);
	for (uint32 set = 0; set < state->set_count; set++)
	{
		if (pending[set])
			mr_rank(&state->ranking, set, ~mr_shorten(state->cover->weight[set]));
		else
			state->ranking.level[set] = MR_DEAD;
	}
	memberships = mr_fetch_ranked(&state->ranking, MR_REFINE, MR_BY_FIRST_END, state->limit, NULL)
					  .sample.edges;
	graph = mr_graph_build(state->run->budget, state->run->ids.count, &memberships);
	mr_edges_free(&memberships);
	return graph;
}

static void
drop_held_sets(Refinement *state, const MrGraph *graph, uint32 *covering)
{
	for (uint32 place = 0; place < state->ranking.held; place++)
	{
		uint32 set = mr_ranked(&state->ranking, place);

		if (mr_drop_if_redundant(covering, graph->neighbor + graph->first[set],
								 mr_degree(graph, set)))
			state->cover->chosen[set] = false;
	}
}

/* Returns whether one scan held the whole cover, and so could both count and drop. */
static bool
pass_over_cover(Refinement *state, uint32 *covering, bool is_counting)
{
	bool *pending = mr_array(state->run->budget, bool, state->set_count);
	int scans = 0;

	memcpy(pending, state->cover->chosen, state->set_count * sizeof(bool));
	do
	{
		MrGraph graph = fetch_pending(state, pending);

		for (uint32 place = 0; place < state->ranking.held; place++)
			pending[mr_ranked(&state->ranking, place)] = false;
		for (uint32 element = state->set_count; is_counting && element < graph.vertex_count;
			 element++)
			covering[element] += mr_degree(&graph, element);
		if (!is_counting || (scans == 0 && state->ranking.held == state->ranking.count))
			drop_held_sets(state, &graph, covering);
		mr_graph_free(&graph);
		scans++;
	} while (state->ranking.held < state->ranking.count);
	mr_free(pending);
	return scans == 1;
}

/* A tally would count repeated rows, so this counts each element's sets from the sets. */
static void
drop_redundant_sets(Refinement *state)
{
	uint32 *covering = memset(state->value, 0, state->run->ids.count * sizeof(uint32));

	if (!pass_over_cover(state, covering, true))
		(void) pass_over_cover(state, covering, false);
}

static void
improve_piecewise(Refinement *state)
{
	MrRun *run = state->run;
	int64 kernels = Max(mr_affordable_passes(run, ROW_ALLOWANCE / 2, MOST_KERNELS), 1);
	double freed_share = 0.4;

	/* Local ratio can leave a cover many times the size that it needs. */
	if (fix_sets(state, 1))
		drop_redundant_sets(state);
	state->effort.kernels = (int) Max(kernels / run->effort, 4);
	for (int64 i = 0;
		 i < kernels && mr_set_cover_weight(run, state->cover) > state->cover->bound * 1.001; i++)
	{
		if (i <= kernels / 4)
		{
			(void) improve_on_kernel(state, fix_sets(state, 1), true);
			tally_prices(state);
		}
		else if (improve_on_kernel(state, fix_sets(state, freed_share), false) < 1)
			freed_share *= 0.85;
		else
			freed_share = Min(freed_share * 1.15, 1);
	}
	drop_redundant_sets(state);
}

void
mr_refine_set_cover(MrRun *run, MrSetCover *cover)
{
	Refinement state = {.run = run,
						.cover = cover,
						.set_count = run->ids.side[0].count,
						.random = {run->base_header.format.salt[0]},
						.effort = {run->effort, 1, &state.random},
						.ranking = mr_ranking_create(run),
						.price = mr_array(run->budget, double, run->ids.count),
						.load = mr_array(run->budget, double, run->ids.side[0].count),
						.value = mr_array(run->budget, uint32, run->ids.count)};

	state.limit = mr_kernel_limit(run, MR_COVER_KERNEL_VERTEX_BYTES, false);
	price_equally(&state);
	if (run->totals.edge_rows <= state.limit)
	{
		(void) improve_on_kernel(&state, false, true);
		offer_prices(&state);
	}
	else
		improve_piecewise(&state);
	mr_free(state.value);
	mr_free(state.load);
	mr_free(state.price);
	mr_ranking_free(&state.ranking);
}
