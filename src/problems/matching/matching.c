/*
 * matching.c
 *	  A call for a matching or a b-matching, from the census to the proof.
 *
 * Small input, and any at the highest effort, goes to an exact solver if its kind has
 * one.  The rest goes through the paper's rounds, and from effort 1 through pricing.
 */
#include "postgres.h"

#include "core/compat.h"
#include "engine/start.h"
#include "problems/matching/exact.h"
#include "problems/matching/local_ratio.h"
#include "problems/matching/matching.h"
#include "problems/matching/pricing/pricing.h"

#define EXACT_EFFORT 9

/* A key asked for this many rows ago has arrived. */
#define LOOK_AHEAD 8

static bool
is_plain_matching(const MrCapacities *capacities)
{
	return capacities->fallback[0] == 1 && capacities->fallback[1] == 1 && !capacities->lists[0] &&
		   !capacities->lists[1];
}

static double *
take_stated_capacities(MrRun *run, const MrCapacities *capacities)
{
	double *listed = run->vertices.value;
	double *capacity = listed ? listed : mr_array(run->budget, double, run->ids.count);

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (listed == NULL || isnan(listed[v]))
			capacity[v] = capacities->fallback[mr_side_of(&run->ids, v)];
	}
	run->vertices.value = NULL;
	return capacity;
}

/* "stated" is NULL if all are 1. */
static MrMatching
apply_capacities(MrRun *run, const double *stated, double epsilon)
{
	MrMatching matching = {.capacity = mr_array(run->budget, uint32, run->ids.count)};
	bool are_all_1 = true;
	double largest = 2;

	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double capacity = stated ? stated[v] : 1;

		matching.capacity[v] = (uint32) Min(capacity, mr_most_neighbors(run, v));
		matching.units += matching.capacity[v];
		are_all_1 &= capacity == 1;
		largest = Max(largest, capacity);
	}
	matching.has_exact_solver = are_all_1 || run->base_header.format.bipartite;
	run->proof.guarantee = 3 - 2 / largest + 2 * ((1 + epsilon) - 1);
	if (matching.units > MR_MAX_VERTICES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too much capacity in all"),
				errhint("Lower the capacities, or solve parts of the input separately."));
	return matching;
}

static void
warn_of_exact_floor(const MrRun *run, int64 extra)
{
	int64 needed = extra + mr_floor(&(MrSizing){.floor_per_vertex = MR_ASSIGNMENT_FLOOR},
									run->ids.count, run->ids.pool.total_length);

	ereport(NOTICE, errmsg("refining the answer instead of solving exactly"),
			errdetail("An exact answer for %u vertices needs more memory than mrapprox.max_memory.",
					  run->ids.count),
			errhint("Set mrapprox.max_memory to '%lldMB' or more.",
					(long long) ((needed + MR_MB - 1) / MR_MB)));
}

/* Returns whether the whole input is to be solved exactly. */
static bool
settle_budget(MrRun *run, const MrMatching *matching, int64 extra)
{
	bool may_be_exact = matching->has_exact_solver && matching->units > 0 && run->effort > 0;
	bool is_small = run->ids.count <= MR_EXACT_VERTICES;
	bool wants_floor = may_be_exact && run->effort == EXACT_EFFORT && !is_small;
	bool gets_floor = wants_floor && mr_floor_is_allowed(run, MR_ASSIGNMENT_FLOOR, extra);

	if (gets_floor)
		run->floor_per_vertex = MR_ASSIGNMENT_FLOOR;
	mr_settle_budget(run, extra);
	if (wants_floor && !gets_floor)
		warn_of_exact_floor(run, extra);
	return gets_floor || (may_be_exact && is_small);
}

/* Samples the live edges and reduces them until none lives.  "kernel" is NULL at effort 0. */
static void
run_rounds(MrReduction *reduction, MrEdgeKernel *kernel)
{
	MrSample sample = reduction->run->first_sample;

	mr_reduce_sample(reduction, &sample);
	if (kernel && sample.is_complete)
		mr_edge_kernel_hold_all(kernel, &sample.edges);
	while (!sample.is_complete)
	{
		mr_edges_free(&sample.edges);
		sample = kernel ? mr_edge_kernel_share_round(kernel, &reduction->next_round)
						: mr_scan(reduction->run, &reduction->next_round).sample;
		mr_reduce_sample(reduction, &sample);
	}
	mr_edges_free(&sample.edges);
}

/* Frees "stated". */
static void
approximate(MrRun *run, MrMatching *matching, double *stated, double epsilon)
{
	MrReduction reduction = mr_begin_reduction(run, matching, stated, epsilon);
	MrEdgeKernel kernel = {.run = run, .matching = matching};
	bool refines = run->effort > 0 && matching->units > 0;

	run_rounds(&reduction, refines ? &kernel : NULL);
	mr_unwind_stack(&reduction, matching);
	mr_free(stated);
	mr_note_matching(run, matching);
	if (refines && matching->edges.count > 0)
		mr_refine_matching(&kernel);
	mr_edge_kernel_free(&kernel);
}

static double
bound_to_report(const MrMatching *matching, double weight)
{
	const MrBound *bound = &matching->bound;

	if (matching->is_exact && (!mr_keep_certificate || mr_is_tight(*bound)))
		return weight;
	return mr_keep_certificate ? bound->certified : bound->known;
}

static void
give_answer(MrRun *run, const MrMatching *matching)
{
	const MrEdges *edges = &matching->edges;
	double weight = mr_matching_weight(edges);

	for (int64 i = 0; i < edges->count; i++)
	{
		mr_prefetch(&run->ids.keys[mr_high(edges->edge[Min(i + LOOK_AHEAD, edges->count - 1)])]);
		mr_emit(run, mr_source(edges->edge[i]), mr_target(edges->edge[i]),
				edges->weight[i] / MR_WEIGHT_SCALE, edges->count);
	}
	for (uint32 v = 0; mr_keep_certificate && v < run->ids.count; v++)
	{
		bool is_target = mr_side_of(&run->ids, v);

		mr_certify(run, is_target ? MR_NONE : v, is_target ? v : MR_NONE,
				   mr_certified_price(matching->price[v]) / MR_WEIGHT_SCALE);
	}
	mr_prove(run, MR_MAXIMIZE, weight / MR_WEIGHT_SCALE,
			 bound_to_report(matching, weight) / MR_WEIGHT_SCALE);
}

void
mr_solve_matching(MrRun *run, const MrCapacities *capacities, double epsilon)
{
	bool is_plain = is_plain_matching(capacities);
	MrCensusPlan plan = {.order = MR_BY_HASH,
						 .is_weighted = true,
						 .scales_weights = true,
						 .lists = {capacities->lists[0], capacities->lists[1]},
						 .capacity =
							 is_plain ? 0 : Max(capacities->fallback[0], capacities->fallback[1])};
	MrMatching matching;
	double *stated;

	mr_take_census(run, &plan);
	stated = is_plain ? NULL : take_stated_capacities(run, capacities);
	matching = apply_capacities(run, stated, epsilon);
	if (settle_budget(run, &matching, is_plain ? 0 : MR_CAPACITY_FLOOR * matching.units))
	{
		mr_free(stated);
		mr_match_exactly(run, &matching);
	}
	else
		approximate(run, &matching, stated, epsilon);
	give_answer(run, &matching);
}
