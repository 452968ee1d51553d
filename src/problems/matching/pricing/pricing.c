/*
 * pricing.c
 *	  Improves and bounds a b-matching by pricing: solve a kernel, then scan for
 *	  the edges that its prices undervalue, until few are left.
 *
 * Each level of effort goes on from the one below it, with half the tolerance.
 *
 * Progress is judged twice: by the totals, and with each weight cut down to a cap, so
 * that a few heavy edges cannot make the rest look finished.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/matching/components.h"
#include "problems/matching/pricing/greedy.h"
#include "problems/matching/pricing/market.h"
#include "problems/matching/pricing/pricing.h"

/* Bids go this share of a weight too high.  Less gives a heavier answer, after more bids. */
#define SMALL_KERNEL_EPSILON 0.005
#define MEDIUM_KERNEL_EPSILON 0.02
#define LARGE_KERNEL_EPSILON 0.04
#define SMALL_KERNEL 100000
#define LARGE_KERNEL 1500000

/* Short weights have no more digits. */
#define LAST_EPSILON 1e-6

/* The share of the best prices in the next scan's.  More damps their swings, but slows them. */
#define STEADINESS 0.75

/* Scans end when the edges outside the kernel add under this share of the tolerance. */
#define NEGLIGIBLE_SHARE 0.125

/* The first level ends within so many scans in all, unless the paper's rounds leave too few. */
#define FIRST_LEVEL_SCANS 11
#define FEWEST_GATHERINGS 6
#define GATHERINGS_PER_LEVEL 4

/* The cap over the lower quartile of the matching's weights.  Less costs scans on skewed ones. */
#define CAP_OVER_QUARTILE 16

/* An answer this much heavier than the paper's replaces it whole, which saves comparing parts. */
#define FAR_HEAVIER 1.05

/* Steps for each arc.  More seldom change the answer, and bound the time of a price war. */
#define AUCTION_STEPS 200
#define FINER_AUCTION_STEPS 100
#define MOST_FINER_AUCTION_STEPS 4000000
#define ROUNDING_STEPS 8

/* Steps of the search for alternating paths: more for each percent of the value left unused. */
#define SEARCH_PASSES 60
#define SEARCH_STEPS 100000
#define SEARCH_STEPS_PER_PERCENT 4000000
#define SEARCH_PASSES_PER_PERCENT 2
#define MOST_PERCENT 4

/* What any kernel costs to set up, in arcs. */
#define OVERHEAD_ARCS 1000

/* Passes that tighten the bound.  Each gains about half as much as the one before. */
#define POLISH_PASSES 6
#define POLISH_PASSES_IF_LARGE 2
#define LARGE_TO_POLISH ((int64) 1 << 18)

/* By one measure: the best matching, and the bounds on all edges and on the kernel alone. */
typedef struct Standing
{
	double weight;
	double bound;
	double kernel_bound;
} Standing;

typedef struct Pricing
{
	MrRun *run;
	MrEdgeKernel *kernel;
	MrMatching *best;
	MrMarket market;
	bool has_closed; /* vertices that have edges */
	int level;
	int auctions;
	double epsilon; /* of the last auction */
	double *price;	/* the same */

	MrBound solved; /* on the components that were solved exactly */
	Standing total;

	/* The cap is infinite, and the rest unused, if no edge is heavier. */
	double cap;
	Standing capped;
	double *capped_price; /* these gave capped.bound */
} Pricing;

static inline bool
has_cap(const Pricing *pricing)
{
	return pricing->capped_price != NULL;
}

/* To within a factor of 2. */
static double
cap_of(const MrRun *run, const MrEdges *edges)
{
	uint32 with_exponent[1 << 11] = {0};
	int64 lighter = 0;
	uint64 exponent = 0;
	double cap;

	for (int64 i = 0; i < edges->count; i++)
		with_exponent[mr_double_bits(edges->weight[i]) >> 52]++;
	while (lighter <= edges->count / 4)
		lighter += with_exponent[exponent++];
	cap = CAP_OVER_QUARTILE * mr_bits_double((exponent - 1) << 52);
	return cap < run->totals.heaviest ? cap : INFINITY;
}

static inline void
mark_mates(const MrMarket *market, const MrMates *mates, uint32 vertex, bool *is_mate, bool mark)
{
	for (uint32 i = 0; i < mates->count[vertex]; i++)
		is_mate[mates->mate[market->first_unit[vertex] + i].vertex] = mark;
}

/* The kernel has the exact weights and the directions. */
static MrEdges
edges_of_mates(const Pricing *pricing, const MrMates *mates)
{
	const MrMarket *market = &pricing->market;
	const MrEdges *kernel = &pricing->kernel->edges;
	uint32 count = market->graph.vertex_count;
	bool *is_mate = mr_array0(market->budget, bool, count);
	MrEdges edges = mr_edges_create(market->budget, market->first_unit[count] / 2, true);

	for (int64 start = 0, end; start < kernel->count; start = end)
	{
		uint32 u = mr_low(kernel->edge[start]);

		end = mr_edges_run_end(kernel, start);
		mark_mates(market, mates, u, is_mate, true);
		for (int64 i = start; i < end; i++)
		{
			if (is_mate[mr_high(kernel->edge[i])])
				mr_edges_append(&edges, kernel->edge[i], kernel->weight[i]);
		}
		mark_mates(market, mates, u, is_mate, false);
	}
	mr_free(is_mate);
	return edges;
}

/* The more value the rounding left unused, the longer the search may take to recover it. */
static MrSteps
allowance_to_augment(const Pricing *pricing, const MrMates *mates)
{
	const MrMarket *market = &pricing->market;
	double unused = 0;
	double total = 0;
	double percent;

	for (uint32 v = 0; v < market->graph.vertex_count; v++)
	{
		double price = Min(pricing->price[v], pricing->cap);

		unused += (market->capacity[v] - mates->count[v]) * price;
		total += market->capacity[v] * price;
	}
	percent = total > 0 ? Min(100 * (unused / total), MOST_PERCENT) : 0;
	return mr_allowance(pricing->level, OVERHEAD_ARCS + mr_arc_count(&market->graph), SEARCH_PASSES,
						SEARCH_STEPS + (int64) (SEARCH_STEPS_PER_PERCENT * percent),
						(int64) (SEARCH_PASSES_PER_PERCENT * percent));
}

static void
improve_edges(Pricing *pricing, bool *is_won)
{
	MrBudget *budget = pricing->run->budget;
	MrEdges *best = &pricing->best->edges;
	MrMates mates = mr_round_assignment(&pricing->market, is_won);
	MrSteps steps = allowance_to_augment(pricing, &mates);
	MrEdges edges;

	mr_free(is_won);
	mr_augment(&pricing->market, pricing->price, &steps, &mates);
	edges = edges_of_mates(pricing, &mates);
	mr_free(mates.mate);
	mr_free(mates.count);
	if (pricing->auctions == 0 && !has_cap(pricing) && pricing->solved.known == 0 &&
		mr_matching_weight(&edges) > FAR_HEAVIER * mr_matching_weight(best))
	{
		mr_edges_free(best);
		*best = edges;
		return;
	}
	if (pricing->auctions == 0)
		mr_edges_normalize(budget, best);
	mr_keep_heavier(budget, pricing->run->ids.count, best, &edges);
}

static void
adopt_prices(Pricing *pricing, const double *price, double bound)
{
	MrMatching *best = pricing->best;
	double rounding = 0;

	for (uint32 v = 0; v < pricing->run->ids.count; v++)
	{
		best->price[v] = price[v];
		rounding += best->capacity[v] * (mr_certified_price(price[v]) - price[v]);
	}
	best->bound.known = pricing->solved.known + bound;
	best->bound.certified = pricing->solved.certified + bound + rounding;
}

static void
judge_with_cap(Pricing *pricing, const double *price)
{
	const MrEdges *kernel = &pricing->kernel->edges;
	const MrEdges *best = &pricing->best->edges;
	double bound = mr_capped_bound(&pricing->market, kernel, best, price, pricing->cap);

	pricing->capped.weight = mr_capped_weight(&pricing->market, best, pricing->cap);
	pricing->capped.kernel_bound =
		mr_capped_bound(&pricing->market, kernel, best, pricing->price, pricing->cap);
	if (bound < pricing->capped.bound)
	{
		memcpy(pricing->capped_price, price, pricing->run->ids.count * sizeof(double));
		pricing->capped.bound = bound;
	}
}

static void
improve_bound(Pricing *pricing)
{
	const MrMarket *market = &pricing->market;
	const MrEdgeKernel *kernel = pricing->kernel;
	double *price = mr_array(market->budget, double, market->graph.vertex_count);
	int passes = kernel->edges.count < LARGE_TO_POLISH ? POLISH_PASSES : POLISH_PASSES_IF_LARGE;
	double bound;

	for (uint32 v = 0; v < market->graph.vertex_count; v++)
		price[v] = Max(pricing->price[v], kernel->price_floor[v]);
	for (int pass = 0; pass < passes; pass++)
		mr_polish_prices(market, kernel->price_floor, price);
	bound = mr_priced_bound(market, &kernel->edges, price);
	if (pricing->solved.known + bound < pricing->best->bound.known)
		adopt_prices(pricing, price, bound);
	pricing->total =
		(Standing){mr_matching_weight(&pricing->best->edges), pricing->best->bound.known,
				   pricing->solved.known + mr_priced_bound(market, &kernel->edges, pricing->price)};
	if (has_cap(pricing))
		judge_with_cap(pricing, price);
	mr_free(price);
}

static void
hold_auction(Pricing *pricing, double epsilon, MrSteps *steps)
{
	improve_edges(pricing, mr_auction(&pricing->market, epsilon, steps, pricing->price));
	improve_bound(pricing);
	pricing->epsilon = epsilon;
	pricing->auctions++;
	mr_note_matching(pricing->run, pricing->best);
}

static double
epsilon_of_level(const Pricing *pricing)
{
	int64 edges = pricing->kernel->edges.count;
	double first = edges <= SMALL_KERNEL   ? SMALL_KERNEL_EPSILON
				   : edges <= LARGE_KERNEL ? MEDIUM_KERNEL_EPSILON
										   : LARGE_KERNEL_EPSILON;

	return first / (1 << (pricing->level - 1));
}

static bool
is_within(const Pricing *pricing, double tolerance)
{
	return pricing->total.bound <= pricing->total.weight * (1 + tolerance) &&
		   (!has_cap(pricing) || pricing->capped.bound <= pricing->capped.weight * (1 + tolerance));
}

/* On a kernel of everything, what steps are left after the first auction go to finer ones. */
static void
solve_kernel(Pricing *pricing)
{
	MrEdgeKernel *kernel = pricing->kernel;
	MrMarket *market = &pricing->market;
	int64 size = OVERHEAD_ARCS + 2 * kernel->edges.count;
	MrSteps steps = mr_allowance(pricing->level, size, 0, 0, AUCTION_STEPS);

	if (pricing->has_closed)
		mr_drop_closed_edges(market->capacity, &kernel->edges);
	market->graph = mr_graph_build(market->budget, pricing->run->ids.count, &kernel->edges);
	market->scratch = mr_array(market->budget, double, mr_max_degree(&market->graph) + 1);
	hold_auction(pricing, epsilon_of_level(pricing), &steps);

	steps = mr_allowance(pricing->level, size, FINER_AUCTION_STEPS, MOST_FINER_AUCTION_STEPS, 0);
	while (kernel->is_everything && steps.left > ROUNDING_STEPS * size &&
		   pricing->epsilon > LAST_EPSILON && !is_within(pricing, LAST_EPSILON))
	{
		hold_auction(pricing, pricing->epsilon / 10, &steps);
		steps.left -= ROUNDING_STEPS * size;
	}
	mr_free(market->scratch);
	mr_graph_free(&market->graph);
}

static double
tolerance_of_level(const Pricing *pricing)
{
	return Min(epsilon_of_level(pricing), MEDIUM_KERNEL_EPSILON / (1 << (pricing->level - 1)));
}

/* Odd cycles may keep the bound from the weight however many edges the kernel gains. */
static bool
is_close_enough(const Standing *standing, double tolerance)
{
	return standing->bound <= standing->weight * (1 + tolerance) ||
		   standing->bound <= standing->kernel_bound * (1 + tolerance * NEGLIGIBLE_SHARE);
}

/* A kernel's own prices swing from scan to scan; those of the best bound hold them back. */
static void
steady_prices(Pricing *pricing)
{
	const double *steady = has_cap(pricing) ? pricing->capped_price : pricing->best->price;

	for (uint32 v = 0; v < pricing->run->ids.count; v++)
		pricing->price[v] += STEADINESS * (steady[v] - pricing->price[v]);
}

static int
most_gatherings(const Pricing *pricing)
{
	const MrEdgeKernel *kernel = pricing->kernel;

	if (pricing->auctions > 0)
		return kernel->gatherings + GATHERINGS_PER_LEVEL;
	return Max(FIRST_LEVEL_SCANS - 1 - kernel->later_rounds, FEWEST_GATHERINGS);
}

static void
price_until_close(Pricing *pricing)
{
	int most = most_gatherings(pricing);
	double tolerance;

	do
	{
		if (pricing->auctions > 0)
		{
			steady_prices(pricing);
			mr_edge_kernel_gather(pricing->kernel, pricing->price, pricing->level);
		}
		solve_kernel(pricing);
		tolerance = tolerance_of_level(pricing);
	} while (pricing->kernel->gatherings < most &&
			 !(is_close_enough(&pricing->total, tolerance) &&
			   (!has_cap(pricing) || is_close_enough(&pricing->capped, tolerance))));
}

static void
refine_one_level(Pricing *pricing)
{
	if (pricing->auctions > 0 &&
		is_within(pricing,
				  pricing->kernel->is_everything ? LAST_EPSILON : tolerance_of_level(pricing)))
		return;
	if (mr_edge_kernel_take_everything(pricing->kernel, pricing->level))
		solve_kernel(pricing);
	else
		price_until_close(pricing);
}

static void
solve_small_components(Pricing *pricing, MrEdges *known, bool is_everything)
{
	if (pricing->best->has_exact_solver)
		pricing->solved = mr_solve_small_components(pricing->run, pricing->best, known,
													is_everything, pricing->kernel->price_floor);
}

static bool
is_all_closed(const Pricing *pricing)
{
	for (uint32 v = 0; v < pricing->run->ids.count; v++)
	{
		if (pricing->best->capacity[v] > 0)
			return false;
	}
	return true;
}

static void
gather_first_kernel(Pricing *pricing)
{
	MrEdgeKernel *kernel = pricing->kernel;
	bool had_all = kernel->all.edge != NULL;

	if (had_all)
		solve_small_components(pricing, &kernel->all, true);
	if (is_all_closed(pricing))
		return;
	if (!mr_edge_kernel_take_everything(kernel, 1) && kernel->gatherings == 0)
	{
		mr_edge_kernel_make_room(kernel);
		mr_edge_kernel_gather(kernel, pricing->price, 1);
	}
	if (!had_all)
		solve_small_components(pricing, &kernel->edges, kernel->is_everything);
}

static uint32 *
number_units(Pricing *pricing)
{
	uint32 count = pricing->run->ids.count;
	const uint32 *capacity = pricing->best->capacity;
	uint32 *first_unit = mr_array0(pricing->run->budget, uint32, count + 1);

	for (uint32 v = 0; v < count; v++)
	{
		first_unit[v + 1] = first_unit[v] + capacity[v];
		pricing->has_closed |= capacity[v] == 0 && pricing->run->vertices.degree[v] > 0;
	}
	return first_unit;
}

void
mr_refine_matching(MrEdgeKernel *kernel)
{
	MrRun *run = kernel->run;
	uint32 count = run->ids.count;
	Pricing pricing = {.run = run,
					   .kernel = kernel,
					   .best = kernel->matching,
					   .market = {run->budget, .capacity = kernel->matching->capacity},
					   .cap = cap_of(run, &kernel->matching->edges),
					   .capped.bound = INFINITY};
	Size state = sizeof(uint32) + sizeof(double) * (isinf(pricing.cap) ? 1 : 2);
	uint32 *first_unit;

	if (!mr_edge_kernel_open(kernel, (int64) state * count))
	{
		mr_improve_greedily(run, pricing.best);
		return;
	}
	pricing.price = mr_array0(run->budget, double, count);
	gather_first_kernel(&pricing);
	pricing.market.first_unit = first_unit = number_units(&pricing);
	if (!isinf(pricing.cap))
		pricing.capped_price = mr_array0(run->budget, double, count);
	pricing.best->is_exact = is_all_closed(&pricing);
	if (pricing.best->is_exact)
		adopt_prices(&pricing, kernel->price_floor, 0);
	for (pricing.level = 1; pricing.level <= run->effort && !pricing.best->is_exact;
		 pricing.level++)
		refine_one_level(&pricing);
	mr_free(pricing.capped_price);
	mr_free(pricing.price);
	mr_free(first_unit);
}
