/*
 * pricing.c
 *	  Matches a bounded kernel exactly, and prices all rows against its duals until none objects.
 *
 * Cook and Rohe, "Computing minimum-weight perfect matchings" (1999).  A full kernel
 * drops the edges with the most slack, but never those that hold its solution up.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/sort.h"
#include "engine/scan.h"
#include "problems/matching/blossom/matcher.h"

/* A scan brings this many edges a vertex.  More mean fewer scans, but a slower kernel. */
#define LEAST_QUOTA 4
#define MOST_QUOTA 32

/* Between those, the kernel's work and the scan's are alike at this many rows for each edge. */
#define ROWS_PER_BROUGHT_EDGE 24

/* The least kernel has room for the solution's 1.5 edges a vertex, and for a scan's. */
#define LEAST_KERNEL_PER_VERTEX 6

/* More of these put off going over the budget, should pricing ever go in circles. */
#define MOST_IDLE_ROUNDS 100

/* For the fold of a scan, and the like. */
#define FIXED_BYTES (64 * MR_KB)

typedef struct Pricing
{
	MrRun *run;
	MrMatcher *matcher;
	MrEdges kernel;
	int64 capacity;
	uint32 quota;
	uint64 optimum;	 /* a fingerprint of the kernel's, when it last was full */
	int idle_rounds; /* in which it has been full, and that has not changed */
} Pricing;

/*
 * The kernel with its arcs.  A scan and the merge after it need less: the arcs are
 * freed, and the quota is at most two thirds of the kernel's edges a vertex.
 */
static int64
room_for_kernel(int64 vertices, int64 edges)
{
	return mr_matcher_bytes(vertices, edges) + MR_LISTED_EDGE_BYTES * edges +
		   MR_EXPORTED_BYTES * vertices + FIXED_BYTES;
}

static Pricing
plan_pricing(MrRun *run, MrMatcher *matcher)
{
	int64 count = Max(matcher->vertex_count, 1);
	int64 spare = mr_room(run->budget) + mr_matcher_resident_bytes(count) -
				  room_for_kernel(count, LEAST_KERNEL_PER_VERTEX * count);
	int64 capacity = LEAST_KERNEL_PER_VERTEX * count +
					 Max(spare, 0) / (room_for_kernel(0, 1) - room_for_kernel(0, 0));
	int64 quota = Min(run->totals.edge_rows / ROWS_PER_BROUGHT_EDGE, capacity / 2) / count;

	quota = Min(Max(quota, LEAST_QUOTA), MOST_QUOTA);
	quota = Min(quota, Max(mr_sendable_best_edges(count) / count, 1));
	return (Pricing){.run = run,
					 .matcher = matcher,
					 .capacity = Min(capacity, MR_MOST_MATCHER_EDGES),
					 .quota = (uint32) quota};
}

/* Each vertex's best edges that the matcher admits, by the duals or, without them, by weight. */
static MrEdges
bring_best_edges(const Pricing *pricing, const MrBlossomDuals *duals)
{
	MrRun *run = pricing->run;
	uint32 count = run->ids.count;
	uint32 *quota = mr_array(run->budget, uint32, count);
	MrBest *best;
	MrEdges edges;
	MrEdges admitted;

	for (uint32 v = 0; v < count; v++)
		quota[v] = Min(pricing->quota, count);
	best = mr_scan(run, &(MrScan){.stage = MR_REFINE, .quota = quota, .blossom_duals = duals}).best;
	edges = mr_edges_create(run->budget, mr_best_count(best), true);
	mr_best_append_to(best, &edges);
	mr_best_free(best);
	mr_free(quota);

	admitted = (MrEdges){edges.edge, edges.weight, 0};
	mr_append_admitted(&pricing->matcher->terms, &edges, &admitted);
	mr_edges_normalize(run->budget, &admitted);
	return admitted;
}

static inline MrDual
violation_at(const MrBlossomDuals *duals, const MrEdges *edges, int64 i)
{
	return mr_blossom_violation(duals, mr_low(edges->edge[i]), mr_high(edges->edge[i]),
								edges->weight[i]);
}

/* Adds sorted edges to the kernel, from the back so as to need no copy. */
static void
merge_into_kernel(Pricing *pricing, MrEdges *brought)
{
	MrEdges *kernel = &pricing->kernel;
	int64 old = kernel->count;
	int64 total = old + brought->count;
	int64 place = total;

	mr_edges_resize(pricing->run->budget, kernel, total);
	for (int64 left = brought->count; left > 0;)
	{
		uint64 pair = mr_pair(brought->edge[left - 1]);
		const MrEdges *from = old > 0 && mr_pair(kernel->edge[old - 1]) > pair ? kernel : brought;
		int64 i = from == kernel ? --old : --left;

		CHECK_FOR_INTERRUPTS();
		if (from == brought && old > 0 && mr_pair(kernel->edge[old - 1]) == pair)
			continue;
		place--;
		kernel->edge[place] = from->edge[i];
		kernel->weight[place] = from->weight[i];
	}
	memmove(kernel->edge + old, kernel->edge + place, (total - place) * sizeof(MrEdge));
	memmove(kernel->weight + old, kernel->weight + place, (total - place) * sizeof(double));
	kernel->count = old + total - place;
	mr_edges_free(brought);
}

/* Higher is dearer to the kernel.  The lowest bits are a hash, which parts edges that tie. */
static double
worth_of(MrDual violation, MrEdge edge, uint64 salt)
{
	uint64 hash = mr_mix(mr_pair(edge) + salt) >> 32;

	if (violation > 0)
		return 0;
	return mr_bits_double((mr_double_bits((double) (violation - 1)) >> 32 << 32) | hash);
}

/* Keeps the violated edges, the solution's own, and as many of the tightest as fit. */
static void
trim_kernel(Pricing *pricing, const MrBlossomDuals *duals)
{
	MrBudget *budget = pricing->run->budget;
	MrEdges *kernel = &pricing->kernel;
	MrEdges kept = {kernel->edge, kernel->weight, 0};
	MrEdges structure = mr_structure_edges(pricing->matcher);
	double *worth = mr_array(budget, double, kernel->count);
	double *ranked;
	double cutoff;
	int64 next = 0;

	for (int64 i = 0; i < kernel->count; i++)
	{
		bool is_needed =
			next < structure.count && mr_pair(structure.edge[next]) == mr_pair(kernel->edge[i]);

		CHECK_FOR_INTERRUPTS();
		next += is_needed;
		worth[i] = is_needed ? 0
							 : worth_of(violation_at(duals, kernel, i), kernel->edge[i],
										pricing->run->base_header.tie_salt);
	}
	Assert(next == structure.count);
	mr_edges_free(&structure);
	ranked = mr_array(budget, double, kernel->count);
	memcpy(ranked, worth, kernel->count * sizeof(double));
	cutoff = mr_select(ranked, (uint32) kernel->count, (uint32) pricing->capacity);
	for (int64 i = 0; i < kernel->count; i++)
	{
		if (worth[i] > cutoff || worth[i] == 0)
			mr_edges_append(&kept, kernel->edge[i], kernel->weight[i]);
	}
	ereport(DEBUG1, errmsg_internal("mrapprox dropped %lld edges from a full kernel",
									(long long) (kernel->count - kept.count)));
	kernel->count = kept.count;
	mr_free(ranked);
	mr_free(worth);
}

/* The weight of the kernel's optimum is that of its duals.  This may wrap round. */
static uint64
fingerprint_of_optimum(const MrMatcher *matcher)
{
	uint128 total = 0;

	for (uint32 v = 0; v < matcher->vertex_count; v++)
		total += (uint128) mr_base_dual(matcher, v);
	for (uint32 node = matcher->vertex_count; node < matcher->unused_blossom; node++)
		total +=
			(uint128) mr_blossom_at(matcher, node)->dual * (mr_blossom_at(matcher, node)->size / 2);
	return mr_mix((uint64) (total >> 64)) + (uint64) total;
}

/*
 * The kernel's optimum never falls, and can rise only so often.  While it stands
 * still, dropping edges could go in circles, so in the end the kernel grows instead.
 */
static bool
may_drop_edges(Pricing *pricing)
{
	uint64 optimum = fingerprint_of_optimum(pricing->matcher);

	pricing->idle_rounds = optimum == pricing->optimum ? pricing->idle_rounds + 1 : 0;
	pricing->optimum = optimum;
	return pricing->idle_rounds < MOST_IDLE_ROUNDS;
}

static int64
count_violated(const MrBlossomDuals *duals, const MrEdges *edges)
{
	int64 count = 0;

	for (int64 i = 0; i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		count += violation_at(duals, edges, i) > 0;
	}
	return count;
}

static void
cover_violated(Pricing *pricing, const MrBlossomDuals *duals)
{
	const MrEdges *kernel = &pricing->kernel;

	for (int64 i = 0; i < kernel->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (violation_at(duals, kernel, i) > 0)
			mr_matcher_cover_edge(pricing->matcher, kernel->edge[i], kernel->weight[i]);
	}
}

/* One scan.  Returns whether it brought a violated edge into the kernel. */
static bool
price_rows(Pricing *pricing)
{
	MrBlossomDuals duals = mr_export_duals(pricing->matcher);
	MrEdges brought = bring_best_edges(pricing, &duals);
	int64 violated = count_violated(&duals, &brought);

	ereport(DEBUG1, errmsg_internal("mrapprox priced a kernel of %lld edges and %u blossoms: "
									"%lld edges are violated",
									(long long) pricing->kernel.count, duals.blossom_count,
									(long long) violated));
	if (violated > 0)
	{
		merge_into_kernel(pricing, &brought);
		if (pricing->kernel.count > pricing->capacity && may_drop_edges(pricing))
			trim_kernel(pricing, &duals);
		cover_violated(pricing, &duals);
	}
	mr_edges_free(&brought);
	mr_free_exported_duals(&duals);
	return violated > 0;
}

static void
solve_kernel(Pricing *pricing, bool is_first)
{
	mr_edges_resize(pricing->run->budget, &pricing->kernel, pricing->kernel.count);
	mr_matcher_solve(pricing->matcher, &pricing->kernel, is_first, NULL);
}

/* A new matcher's duals are 0, but shut out the vertices that must not pair. */
static MrEdges
first_kernel(const Pricing *pricing)
{
	MrBlossomDuals duals;
	MrEdges kernel;

	if (pricing->matcher->terms.rule == NULL)
		return bring_best_edges(pricing, NULL);
	duals = mr_export_duals(pricing->matcher);
	kernel = bring_best_edges(pricing, &duals);
	mr_free_exported_duals(&duals);
	return kernel;
}

MrEdges
mr_match_by_pricing(MrRun *run, MrMatcher *matcher)
{
	Pricing pricing = plan_pricing(run, matcher);

	pricing.kernel = first_kernel(&pricing);
	solve_kernel(&pricing, true);
	while (price_rows(&pricing))
		solve_kernel(&pricing, false);
	return pricing.kernel;
}

typedef struct WeightSearch
{
	const MrBlossomTerms *terms;
	double greatest;
} WeightSearch;

static inline void
note_weight(WeightSearch *search, MrEdge edge, double weight)
{
	if (weight > search->greatest && mr_terms_admit(search->terms, edge, weight))
		search->greatest = weight;
}

static void
note_weights_of_batch(void *search, MrBatch *batch)
{
	for (int i = 0; i < batch->count; i++)
		note_weight(search, mr_edge(batch->vertex[0][i], batch->vertex[1][i]), batch->weight[i]);
}

double
mr_greatest_admitted(MrRun *run, const MrEdges *edges, const MrBlossomTerms *terms)
{
	WeightSearch search = {terms, 0};

	if (edges == NULL)
		(void) mr_scan(run, &(MrScan){.stage = MR_REFINE,
									  .row_sink = note_weights_of_batch,
									  .row_sink_argument = &search});
	for (int64 i = 0; edges && i < edges->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		note_weight(&search, edges->edge[i], edges->weight[i]);
	}
	return search.greatest;
}
