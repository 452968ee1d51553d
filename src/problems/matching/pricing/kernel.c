/*
 * kernel.c
 *	  Chooses the edges on which a b-matching is refined: column generation, as in
 *	  Cook and Rohe, "Computing Minimum-Weight Perfect Matchings" (1999).
 */
#include "postgres.h"

#include "core/sort.h"
#include "problems/matching/pricing/kernel.h"
#include "problems/matching/pricing/market.h"
#include "problems/matching/pricing/selection.h"

/* Edges a vertex beyond its capacity.  More mean fewer pricing scans, but a slower auction. */
#define EXTRA_EDGES 3
#define EXTRA_EDGES_IF_DENSE 5
#define DENSE_ROWS_PER_VERTEX 64

/* The same trade for large capacities, as a share of each. */
#define EXTRA_SHARE 0.2

/* Up to this many rows, a kernel of everything is quicker than several scans. */
#define SMALL_INPUT ((int64) 1 << 18)

/* Lists up to this length have no spare places in a summary. */
#define SHORT_LIST 32

/*
 * A round that shares its scan broadcasts its potentials over this, and multiplies its
 * price factor by it.  The same edges live, and the lists rank them all but by weight.
 */
#define POTENTIAL_DIVISOR 0x1p32

/* How a kernel is made up. */
typedef struct Plan
{
	int64 edge_limit;
	int64 extra_edges;
	double extra_share;
	int64 listed_edges; /* no fewer than the sum of the quotas */
	int64 random_edges;
	int64 tight_edges;
} Plan;

int64
mr_listing_bytes(int64 vertices, int64 edges, int64 longest)
{
	/* Key, price and quota in the broadcast; the quota, threshold, extent and a sender's count. */
	int64 vertex_bytes = sizeof(uint64) + sizeof(double) + 6 * sizeof(uint32);
	int64 spare_places = longest > SHORT_LIST ? edges / 4 : 0;

	/* The lists lie beside a sender's, and then beside their own copy. */
	return vertex_bytes * vertices + (2 * edges + spare_places) * MR_LISTED_EDGE_BYTES;
}

static int64
sample_bytes(int64 limit)
{
	return limit * mr_sampled_edge_bytes(true) * 9 / 4;
}

static int64
edge_limit_in(const MrEdgeKernel *kernel, int64 room)
{
	int64 fixed = mr_market_bytes(kernel->run->ids.count, kernel->matching->units);

	return Min((room - fixed) / MR_MARKET_EDGE_BYTES, MR_MAX_GRAPH_EDGES);
}

static int64
wanted_extra_edges(const MrRun *run, int level)
{
	bool is_dense = run->totals.edge_rows > DENSE_ROWS_PER_VERTEX * (int64) run->ids.count;

	return (is_dense ? EXTRA_EDGES_IF_DENSE : EXTRA_EDGES) + level / 2;
}

/* With less than an edge to spare at each vertex, prices would say nothing. */
static int64
fewest_edges(const MrEdgeKernel *kernel)
{
	return Min(kernel->matching->units + kernel->run->ids.count, kernel->run->totals.edge_rows);
}

/* The edge limit at which a plan gets all the extra edges that it wants. */
static int64
wanted_edges(const MrEdgeKernel *kernel, int level)
{
	int64 count = kernel->run->ids.count;

	return kernel->matching->units + count +
		   (wanted_extra_edges(kernel->run, level) - 1) * count * 5 / 2 + 1;
}

/* Of the spare edges, two fifths may go to the lists, and a third of the rest to random ones. */
static Plan
plan_kernel(const MrEdgeKernel *kernel, int64 room, int level)
{
	int64 count = kernel->run->ids.count;
	int64 units = kernel->matching->units;
	Plan plan = {.edge_limit = edge_limit_in(kernel, room)};
	int64 spare = Max(plan.edge_limit - units - count, 0);

	/* More memory must not make a summary too large to send.  The floor itself affords two. */
	int64 sendable = Max(mr_sendable_best_edges(count) - units, 2 * count);
	int64 listable = Min(count + spare * 2 / 5, sendable);

	plan.extra_edges = Min(listable / count, wanted_extra_edges(kernel->run, level));
	plan.extra_share =
		Min((double) (listable - plan.extra_edges * count) / (double) units, EXTRA_SHARE);
	plan.listed_edges = units + plan.extra_edges * count;
	for (uint32 v = 0; units > count && v < count; v++)
		plan.listed_edges += (int64) (plan.extra_share * kernel->matching->capacity[v]);
	plan.random_edges = Min(Max(plan.edge_limit - plan.listed_edges, 0) / 3, count);
	room -= mr_listing_bytes(count, plan.listed_edges, count) + sample_bytes(plan.random_edges);
	plan.tight_edges = Min(Max(room, 0) / MR_LISTED_EDGE_BYTES, (units * 3 + count * 2) / 4);
	return plan;
}

static uint32 *
make_quotas(const MrEdgeKernel *kernel, const Plan *plan, int64 *longest)
{
	const MrRun *run = kernel->run;
	bool has_share = kernel->matching->units > run->ids.count;
	uint32 *quota = mr_array(run->budget, uint32, run->ids.count);

	*longest = 0;
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		uint32 capacity = kernel->matching->capacity[v];
		int64 wanted =
			capacity + plan->extra_edges + (has_share ? (int64) (plan->extra_share * capacity) : 0);

		quota[v] = capacity == 0 ? 0 : (uint32) Min(wanted, mr_most_neighbors(run, v));
		*longest = Max(*longest, quota[v]);
	}
	return quota;
}

/* A closed vertex costs nothing at any price, so a high one keeps its edges out of the lists. */
static void
price_out_closed_vertices(const MrEdgeKernel *kernel, double *price)
{
	for (uint32 v = 0; v < kernel->run->ids.count; v++)
	{
		if (kernel->matching->capacity[v] == 0)
			price[v] = Max(price[v], kernel->run->totals.heaviest);
	}
}

static void
create_price_floors(MrEdgeKernel *kernel)
{
	const MrRun *run = kernel->run;

	kernel->price_floor = mr_array0(run->budget, double, run->ids.count);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (kernel->matching->capacity[v] == 0 && run->vertices.degree[v] > 0)
			kernel->price_floor[v] = run->totals.heaviest;
	}
}

static inline void
set_price_floor(MrEdgeKernel *kernel, uint32 v, uint32 quota, double price, double threshold)
{
	if (kernel->matching->capacity[v] > 0)
		kernel->price_floor[v] =
			quota < mr_most_neighbors(kernel->run, v) ? Max(price + threshold / 2, 0) : 0;
}

/* Appends the lists to "edges", and frees them. */
static void
take_lists(MrEdgeKernel *kernel, const MrScan *scan, MrBest *lists, MrEdges *edges)
{
	MrRun *run = kernel->run;

	for (uint32 v = 0; v < run->ids.count; v++)
		set_price_floor(kernel, v, scan->quota[v], scan->price[v], mr_best_threshold(lists, v));
	mr_edges_resize(run->budget, edges, edges->count + mr_best_count(lists));
	mr_best_append_to(lists, edges);
	mr_best_free(lists);
	mr_edges_normalize(run->budget, edges);
}

static MrEdges
scan_for_edges(MrEdgeKernel *kernel, const MrSelection *wanted)
{
	MrScan scan = {.stage = MR_REFINE,
				   .sample = {.limit = wanted->random_edges,
							  .price_factor = 1,
							  .order = wanted->random_edges > 0 ? MR_BY_HASH : MR_NO_SAMPLE,
							  .is_weighted = true},
				   .price = wanted->price,
				   .quota = wanted->quota};
	MrFindings found = mr_scan(kernel->run, &scan);

	if (wanted->random_edges == 0)
		found.sample.edges = mr_edges_create(kernel->run->budget, 0, true);
	take_lists(kernel, &scan, found.best, &found.sample.edges);
	return found.sample.edges;
}

static MrEdges
select_from_all(MrEdgeKernel *kernel, const MrSelection *wanted)
{
	MrRun *run = kernel->run;
	double *threshold = mr_array(run->budget, double, run->ids.count);
	MrEdges edges = mr_select_edges(run->budget, run->ids.count, &kernel->all, wanted, threshold);

	for (uint32 v = 0; v < run->ids.count; v++)
		set_price_floor(kernel, v, wanted->quota[v], wanted->price[v], threshold[v]);
	mr_free(threshold);
	return edges;
}

static inline double
tightness(const MrEdges *edges, int64 i, const double *price)
{
	return edges->weight[i] / Max(price[mr_low(edges->edge[i])] + price[mr_high(edges->edge[i])],
								  edges->weight[i] / 2);
}

/* Keeps the edges that come nearest to their prices. */
static void
keep_tightest(MrBudget *budget, MrEdges *edges, const double *price, int64 limit)
{
	MrEdges kept = {edges->edge, edges->weight, 0};
	double threshold = 0;

	if (edges->count > limit)
	{
		double *values = mr_array(budget, double, edges->count);

		for (int64 i = 0; i < edges->count; i++)
			values[i] = tightness(edges, i, price);
		threshold = mr_select(values, edges->count, limit);
		mr_free(values);
	}
	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (tightness(edges, i, price) > threshold)
			mr_edges_append(&kept, edges->edge[i], edges->weight[i]);
	}
	edges->count = kept.count;
	mr_edges_resize(budget, edges, kept.count);
}

/* Merges in those of "more" that it lacks, up to "limit" edges in all.  Both are normalized. */
static void
top_up(MrBudget *budget, MrEdges *edges, const MrEdges *more, int64 limit)
{
	int64 places = Max(Min(edges->count + more->count, limit), edges->count);
	int64 unread = edges->count;
	int64 written = places;

	mr_edges_resize(budget, edges, places);
	for (int64 i = more->count - 1; i >= 0 && written > unread; i--)
	{
		CHECK_FOR_INTERRUPTS();
		for (; unread > 0 && mr_pair(edges->edge[unread - 1]) > mr_pair(more->edge[i]); unread--)
		{
			edges->edge[--written] = edges->edge[unread - 1];
			edges->weight[written] = edges->weight[unread - 1];
		}
		if (unread > 0 && mr_pair(edges->edge[unread - 1]) == mr_pair(more->edge[i]))
			continue;
		edges->edge[--written] = more->edge[i];
		edges->weight[written] = more->weight[i];
	}
	memmove(edges->edge + unread, edges->edge + written, (places - written) * sizeof(MrEdge));
	memmove(edges->weight + unread, edges->weight + written, (places - written) * sizeof(double));
	edges->count = unread + places - written;
}

void
mr_edge_kernel_gather(MrEdgeKernel *kernel, double *price, int level)
{
	MrBudget *budget = kernel->run->budget;
	Plan plan = plan_kernel(kernel, kernel->room - kernel->all.count * MR_LISTED_EDGE_BYTES, level);
	bool is_first = kernel->gatherings++ == 0;
	MrEdges tight = kernel->edges;
	MrSelection wanted = {.price = price,
						  .random_edges = is_first ? 0 : plan.random_edges,
						  .salt = mr_mix(kernel->gatherings)};
	int64 longest;
	uint32 *quota;

	price_out_closed_vertices(kernel, price);
	if (!is_first)
		keep_tightest(budget, &tight, price, plan.tight_edges);
	wanted.quota = quota = make_quotas(kernel, &plan, &longest);
	kernel->edges =
		kernel->all.edge ? select_from_all(kernel, &wanted) : scan_for_edges(kernel, &wanted);
	mr_free(quota);
	if (!is_first)
	{
		top_up(budget, &kernel->edges, &kernel->matching->edges, plan.edge_limit);
		top_up(budget, &kernel->edges, &tight, plan.edge_limit);
	}
	mr_edges_free(&tight);
	mr_edges_resize(budget, &kernel->edges, kernel->edges.count);
}

static bool
is_few_enough(const MrEdgeKernel *kernel, int64 rows, int level)
{
	return rows <=
		   Max(SMALL_INPUT << (level - 1),
			   kernel->matching->units + (EXTRA_EDGES + 1) * (int64) kernel->run->ids.count);
}

static void
hold_all_as_kernel(MrEdgeKernel *kernel)
{
	mr_edges_free(&kernel->edges);
	kernel->edges = kernel->all;
	kernel->all = (MrEdges){0};
	kernel->is_everything = true;
	for (uint32 v = 0; v < kernel->run->ids.count; v++)
	{
		if (kernel->matching->capacity[v] > 0)
			kernel->price_floor[v] = 0;
	}
}

bool
mr_edge_kernel_take_everything(MrEdgeKernel *kernel, int level)
{
	MrRun *run = kernel->run;
	int64 rows = kernel->all.edge ? kernel->all.count : run->totals.edge_rows;
	int64 limit = edge_limit_in(kernel, kernel->room);
	MrScan scan = {.stage = MR_REFINE,
				   .sample = {.limit = rows, .order = MR_BY_HASH, .is_weighted = true}};

	if (kernel->is_everything || rows > limit)
		return kernel->is_everything;
	if (!is_few_enough(kernel, rows, level) && limit >= kernel->matching->units + run->ids.count)
		return false;
	if (kernel->all.edge == NULL)
	{
		/* A sample of everything is never trimmed, so it lies beside just one copy. */
		if (2 * rows * mr_sampled_edge_bytes(true) + mr_listing_bytes(run->ids.count, 0, 0) >
				kernel->room ||
			rows * mr_sampled_edge_bytes(true) > MR_SAMPLE_BYTES)
			return false;
		mr_edges_free(&kernel->edges);
		kernel->all = mr_scan(run, &scan).sample.edges;
		mr_edges_resize(run->budget, &kernel->all, kernel->all.count);
	}
	hold_all_as_kernel(kernel);
	return true;
}

void
mr_edge_kernel_hold_all(MrEdgeKernel *kernel, MrEdges *all)
{
	/* How many places the census left spare depends on the order of the rows. */
	mr_edges_resize(kernel->run->budget, all, all->count);
	kernel->all = *all;
	*all = (MrEdges){0};
}

/* The room that a kernel will have at least, once the matching and two more prices are there. */
static int64
room_after_rounds(const MrEdgeKernel *kernel)
{
	return mr_room(kernel->run->budget) - kernel->matching->units * MR_LISTED_EDGE_BYTES / 2 -
		   kernel->run->ids.count * (int64) (3 * sizeof(double) + sizeof(uint32));
}

static MrSample
scan_for_both(MrEdgeKernel *kernel, MrScan scan, const uint32 *quota)
{
	MrRun *run = kernel->run;
	double *price = mr_array(run->budget, double, run->ids.count);
	MrFindings found;

	for (uint32 v = 0; v < run->ids.count; v++)
		price[v] = scan.price[v] / POTENTIAL_DIVISOR;
	price_out_closed_vertices(kernel, price);
	scan.price = price;
	scan.sample.price_factor *= POTENTIAL_DIVISOR;
	scan.quota = quota;
	found = mr_scan(run, &scan);

	create_price_floors(kernel);
	kernel->edges = mr_edges_create(run->budget, 0, true);
	take_lists(kernel, &scan, found.best, &kernel->edges);
	mr_edges_resize(run->budget, &kernel->edges, kernel->edges.count);
	kernel->gatherings++;
	mr_free(price);
	return found.sample;
}

MrSample
mr_edge_kernel_share_round(MrEdgeKernel *kernel, const MrScan *round)
{
	MrRun *run = kernel->run;
	int64 count = run->ids.count;
	int64 room = room_after_rounds(kernel);
	int64 sampled = Min(round->sample.limit, run->totals.edge_rows);
	Plan plan = plan_kernel(kernel, room, 1);
	uint32 *quota;
	int64 longest;
	bool fits;
	MrSample sample;

	if (kernel->later_rounds++ > 0 || plan.edge_limit < plan.listed_edges ||
		(is_few_enough(kernel, run->totals.edge_rows, 1) &&
		 run->totals.edge_rows <= plan.edge_limit) ||
		plan.listed_edges + sampled * 9 / 8 > mr_sendable_best_edges(count))
		return mr_scan(run, round).sample;
	room = mr_room(run->budget) - 2 * count * (int64) sizeof(double) - sample_bytes(sampled);
	quota = make_quotas(kernel, &plan, &longest);
	fits = mr_listing_bytes(count, plan.listed_edges, longest) <= room;
	if (fits)
		sample = scan_for_both(kernel, *round, quota);
	mr_free(quota);
	return fits ? sample : mr_scan(run, round).sample;
}

bool
mr_edge_kernel_open(MrEdgeKernel *kernel, int64 state)
{
	MrRun *run = kernel->run;
	int64 all_bytes = kernel->all.count * MR_LISTED_EDGE_BYTES;
	int64 wanted = Min(wanted_edges(kernel, run->effort), run->totals.edge_rows);
	int64 limit;

	kernel->room = mr_room(run->budget) + all_bytes + kernel->edges.count * MR_LISTED_EDGE_BYTES -
				   state - (kernel->price_floor ? 0 : run->ids.count * (int64) sizeof(double));
	limit = edge_limit_in(kernel, kernel->room);
	if (limit < wanted)
		mr_note_memory_wanted(run, run->budget->limit + (wanted - limit) * MR_MARKET_EDGE_BYTES);
	if (limit < fewest_edges(kernel))
	{
		mr_edge_kernel_free(kernel);
		return false;
	}
	if (kernel->price_floor == NULL)
		create_price_floors(kernel);
	return true;
}

void
mr_edge_kernel_make_room(MrEdgeKernel *kernel)
{
	int64 room = kernel->room - kernel->all.count * MR_LISTED_EDGE_BYTES;

	if (edge_limit_in(kernel, room) <
		kernel->matching->units + (EXTRA_EDGES + 2) * (int64) kernel->run->ids.count)
		mr_edges_free(&kernel->all);
}

void
mr_edge_kernel_free(MrEdgeKernel *kernel)
{
	mr_edges_free(&kernel->edges);
	mr_edges_free(&kernel->all);
	mr_free(kernel->price_floor);
	kernel->price_floor = NULL;
}
