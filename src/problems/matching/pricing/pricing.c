/*
 * pricing.c
 *	  Improves and bounds a b-matching by pricing: solve a kernel, then scan for
 *	  the edges that its prices undervalue, until few are left.
 *
 * A scan keeps each vertex's best edges by w - y(u) - y(v), so every edge left
 * out scores at most t(u) and at most t(v), the scores of the last ones kept.
 * Any new prices of at least y + t/2 therefore pay for all edges left out, and
 * the kernel alone gives their exact bound.
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/matching/pricing/market.h"
#include "problems/matching/pricing/pricing.h"

/* An edge in a list and in a graph; and what the steps of market.h take beside those. */
#define KERNEL_EDGE_BYTES 34
#define MARKET_VERTEX_BYTES 44
#define MARKET_UNIT_BYTES 26

#define FIRST_EPSILON 0.02
#define LAST_EPSILON 1e-6
#define STEADINESS 0.75

/* A small kernel can afford a finer auction and a closer bound; a large one needs a coarser. */
#define SMALL_KERNEL 100000
#define LARGE_KERNEL 1500000

/* Up to this many rows, a kernel of everything is quicker than several scans. */
#define SMALL_INPUT ((int64) 1 << 18)

typedef struct Pricing
{
	MrRun *run;
	MrMatching *best;
	MrMarket market;
	double *price;		 /* the last auction's */
	double *price_floor; /* prices from here up pay for every edge outside the kernel */
	MrEdges kernel;
	double kernel_bound;

	/* How a kernel is made up. */
	int64 edge_limit;
	uint32 *quota;
	int64 random_edges;
	int64 retained_edges;
} Pricing;

static void
plan_kernels(Pricing *pricing)
{
	MrRun *run = pricing->run;
	int64 count = run->ids.count;
	int64 units = pricing->market.first_unit[count];
	int64 spare = Max(pricing->edge_limit - units - count, 0);
	int64 wanted = (run->totals.edge_rows > 64 * count ? 5 : 3) + run->effort / 2;

	/* More memory must not make a summary too large to send.  The floor itself affords two. */
	int64 sendable = Max((mr_sendable_best_edges(count) - units) / count, 2);
	int64 extra = Min(1 + spare * 2 / 5 / count, Min(wanted, sendable));

	for (uint32 v = 0; v < count; v++)
	{
		uint32 capacity = pricing->best->capacity[v];

		pricing->quota[v] =
			capacity == 0 ? 0 : Min(capacity + extra, Min(run->vertices.degree[v], count));
	}
	spare -= (extra - 1) * count;
	pricing->random_edges = Min(spare / 3, count);
	pricing->retained_edges = Min(spare - pricing->random_edges, units + count / 2);
}

static void
append_all(MrEdges *kernel, MrEdges *more)
{
	for (int64 i = 0; i < more->count; i++)
		mr_edges_append(kernel, more->edge[i], more->weight[i]);
	mr_edges_free(more);
}

/* A vertex of no capacity costs nothing at any price, so its price pays for all its edges. */
static void
exclude_closed_vertices(Pricing *pricing)
{
	const uint32 *capacity = pricing->best->capacity;
	MrEdges *kernel = &pricing->kernel;
	MrEdges kept = {kernel->edge, kernel->weight, 0};

	for (uint32 v = 0; v < pricing->run->ids.count; v++)
	{
		if (capacity[v] == 0)
			pricing->price_floor[v] =
				pricing->run->vertices.degree[v] > 0 ? pricing->run->totals.heaviest : 0;
	}
	for (int64 i = 0; i < kernel->count; i++)
	{
		if (capacity[mr_low(kernel->edge[i])] > 0 && capacity[mr_high(kernel->edge[i])] > 0)
			mr_edges_append(&kept, kernel->edge[i], kernel->weight[i]);
	}
	kernel->count = kept.count;
}

static void
gather_everything(Pricing *pricing)
{
	MrScan scan = {.stage = MR_REFINE,
				   .sample = {.limit = pricing->run->totals.edge_rows,
							  .order = MR_BY_HASH,
							  .is_weighted = true}};

	pricing->kernel = mr_scan(pricing->run, &scan).sample.edges;
}

/* Adds the best and some random undervalued edges to those retained in pricing->kernel. */
static void
gather_kernel(Pricing *pricing, bool is_first)
{
	MrRun *run = pricing->run;
	MrScan scan = {
		.stage = MR_REFINE,
		.sample = {.limit = pricing->random_edges, .price_factor = 1, .is_weighted = true},
		.price = pricing->price,
		.quota = pricing->quota};
	MrFindings found;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (pricing->best->capacity[v] == 0)
			pricing->price[v] = run->totals.heaviest;
	}
	if (!is_first)
		scan.sample.order = MR_BY_HASH;
	found = mr_scan(run, &scan);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double paying = pricing->price[v] + mr_best_threshold(found.best, v) / 2;

		pricing->price_floor[v] = pricing->quota[v] < run->vertices.degree[v] ? Max(paying, 0) : 0;
	}
	mr_edges_resize(run->budget, &pricing->kernel,
					pricing->kernel.count + found.sample.edges.count + mr_best_count(found.best));
	append_all(&pricing->kernel, &found.sample.edges);
	mr_best_append_to(found.best, &pricing->kernel);
	mr_best_free(found.best);
	mr_edges_normalize(run->budget, &pricing->kernel);
}

static inline double
tightness(const Pricing *pricing, int64 i)
{
	MrEdge edge = pricing->kernel.edge[i];

	return pricing->kernel.weight[i] /
		   Max(pricing->price[mr_low(edge)] + pricing->price[mr_high(edge)],
			   pricing->kernel.weight[i] / 2);
}

/* Keeps the best matching, then the edges that come nearest to their prices. */
static void
retain_edges(Pricing *pricing)
{
	MrBudget *budget = pricing->run->budget;
	const MrEdges *best = &pricing->best->edges;
	MrEdges *kernel = &pricing->kernel;
	MrEdges kept = mr_edges_create(budget, pricing->retained_edges, true);
	double threshold = 0;

	for (int64 i = 0; i < Min(best->count, pricing->retained_edges); i++)
		mr_edges_append(&kept, best->edge[i], best->weight[i]);
	if (kernel->count > pricing->retained_edges - kept.count)
	{
		double *values = mr_array(budget, double, kernel->count);

		for (int64 i = 0; i < kernel->count; i++)
			values[i] = tightness(pricing, i);
		threshold = mr_select(values, kernel->count, pricing->retained_edges - kept.count);
		mr_free(values);
	}
	for (int64 i = 0; i < kernel->count; i++)
	{
		if (tightness(pricing, i) > threshold)
			mr_edges_append(&kept, kernel->edge[i], kernel->weight[i]);
	}
	mr_edges_free(kernel);
	*kernel = kept;
}

/* The kernel has the exact weights and the directions. */
static MrEdges
edges_of_mates(const Pricing *pricing, const MrMates *mates)
{
	const MrMarket *market = &pricing->market;
	const MrEdges *kernel = &pricing->kernel;
	uint32 count = market->graph.vertex_count;
	uint32 *mate_of = mr_array0(market->budget, uint32, count);
	MrEdges edges = mr_edges_create(market->budget, market->first_unit[count] / 2, true);

	for (int64 start = 0, end; start < kernel->count; start = end)
	{
		uint32 u = mr_low(kernel->edge[start]);

		end = mr_edges_run_end(kernel, start);
		for (uint32 i = 0; i < mates->count[u]; i++)
			mate_of[mates->mate[market->first_unit[u] + i].vertex] = u + 1;
		for (int64 i = start; i < end; i++)
		{
			if (mate_of[mr_high(kernel->edge[i])] == u + 1)
				mr_edges_append(&edges, kernel->edge[i], kernel->weight[i]);
		}
	}
	mr_free(mate_of);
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
		unused += (market->capacity[v] - mates->count[v]) * pricing->price[v];
		total += market->capacity[v] * pricing->price[v];
	}
	percent = total > 0 ? Min(100 * (unused / total), 4) : 0;
	return mr_allowance(pricing->run->effort, 1000 + mr_arc_count(&market->graph), 60,
						100000 + (int64) (4000000 * percent), (int64) (2 * percent));
}

static void
improve_edges(Pricing *pricing, bool *is_won)
{
	MrMatching *best = pricing->best;
	MrMates mates = mr_round_assignment(&pricing->market, is_won);
	MrSteps steps = allowance_to_augment(pricing, &mates);
	MrEdges edges;
	double weight;

	mr_free(is_won);
	mr_augment(&pricing->market, pricing->price, &steps, &mates);
	edges = edges_of_mates(pricing, &mates);
	mr_free(mates.mate);
	mr_free(mates.count);
	weight = mr_edges_total_weight(&edges);
	if (weight < best->weight)
	{
		mr_edges_free(&edges);
		return;
	}
	mr_edges_free(&best->edges);
	best->edges = edges;
	best->weight = weight;
}

static void
improve_bound(Pricing *pricing)
{
	const MrMarket *market = &pricing->market;
	MrMatching *best = pricing->best;
	uint32 count = market->graph.vertex_count;
	double *price = mr_array(market->budget, double, count);
	int passes = pricing->kernel.count < SMALL_INPUT ? 6 : 2;
	double bound;

	for (uint32 v = 0; v < count; v++)
		price[v] = Max(pricing->price[v], pricing->price_floor[v]);
	for (int pass = 0; pass < passes; pass++)
		mr_polish_prices(market, pricing->price_floor, price);
	bound = mr_priced_bound(market, &pricing->kernel, price);
	if (bound < best->bound)
	{
		memcpy(best->price, price, count * sizeof(double));
		best->bound = bound;
	}
	mr_free(price);
}

static double
coarseness(const Pricing *pricing)
{
	if (pricing->kernel.count <= SMALL_KERNEL)
		return 0.25 / pricing->run->effort;
	return (pricing->kernel.count <= LARGE_KERNEL ? 1.0 : 2.0) / pricing->run->effort;
}

/* What steps are left after the first auction go to finer ones. */
static void
solve_kernel(Pricing *pricing, bool is_everything)
{
	MrRun *run = pricing->run;
	MrMarket *market = &pricing->market;
	int64 size = 1000 + 2 * pricing->kernel.count;
	MrSteps steps = mr_allowance(run->effort, size, 0, 0, 200);
	double epsilon = FIRST_EPSILON * coarseness(pricing);

	exclude_closed_vertices(pricing);
	market->graph = mr_graph_build(run->budget, run->ids.count, &pricing->kernel);
	market->scratch = mr_array(run->budget, double, mr_max_degree(&market->graph) + 1);
	improve_edges(pricing, mr_auction(market, epsilon, &steps, pricing->price));
	improve_bound(pricing);
	pricing->kernel_bound = mr_priced_bound(market, &pricing->kernel, pricing->price);

	steps = mr_allowance(run->effort, size, 100, 4000000, 0);
	while (is_everything && steps.left > 8 * size && epsilon > LAST_EPSILON &&
		   pricing->best->bound > pricing->best->weight * (1 + LAST_EPSILON))
	{
		epsilon /= 10;
		improve_edges(pricing, mr_auction(market, epsilon, &steps, pricing->price));
		improve_bound(pricing);
		steps.left -= 8 * size;
	}
	mr_free(market->scratch);
	mr_graph_free(&market->graph);
}

/* Odd cycles may keep the bound from the weight however many edges the kernel gains. */
static bool
is_close_enough(const Pricing *pricing)
{
	double tolerance = FIRST_EPSILON * Min(coarseness(pricing), 1);

	return pricing->best->bound <= pricing->best->weight * (1 + tolerance) ||
		   pricing->best->bound <= pricing->kernel_bound * (1 + tolerance / 8);
}

/* A kernel's own prices swing from scan to scan; those of the best bound hold them back. */
static void
steady_prices(Pricing *pricing)
{
	for (uint32 v = 0; v < pricing->run->ids.count; v++)
		pricing->price[v] += STEADINESS * (pricing->best->price[v] - pricing->price[v]);
}

static void
price_until_close(Pricing *pricing)
{
	plan_kernels(pricing);
	pricing->kernel = mr_edges_create(pricing->run->budget, 0, true);
	for (int scan = 0; scan < 8 + 4 * pricing->run->effort; scan++)
	{
		if (scan > 0)
			steady_prices(pricing);
		retain_edges(pricing);
		gather_kernel(pricing, scan == 0);
		solve_kernel(pricing, false);
		if (is_close_enough(pricing))
			break;
	}
}

void
mr_refine_matching(MrRun *run, MrMatching *matching)
{
	uint32 count = run->ids.count;
	uint32 *first_unit = mr_array0(run->budget, uint32, count + 1);
	Pricing pricing = {
		.run = run,
		.best = matching,
		.market = {run->budget, .capacity = matching->capacity, .first_unit = first_unit},
		.price = mr_array0(run->budget, double, count),
		.price_floor = mr_array0(run->budget, double, count),
		.quota = mr_array(run->budget, uint32, count)};
	int64 rows = run->totals.edge_rows;

	for (uint32 v = 0; v < count; v++)
		first_unit[v + 1] = first_unit[v] + matching->capacity[v];
	pricing.edge_limit = (mr_room(run->budget) - MARKET_VERTEX_BYTES * (int64) count -
						  MARKET_UNIT_BYTES * (int64) first_unit[count]) /
						 KERNEL_EDGE_BYTES;
	if (rows <= Min(pricing.edge_limit, mr_kernel_limit(run, 0, true)) &&
		rows <= Max(SMALL_INPUT << (run->effort - 1), first_unit[count] + 4 * (int64) count))
	{
		gather_everything(&pricing);
		solve_kernel(&pricing, true);
	}
	else
		price_until_close(&pricing);
	mr_edges_free(&pricing.kernel);
	mr_free(pricing.quota);
	mr_free(pricing.price_floor);
	mr_free(pricing.price);
	mr_free(first_unit);
}
