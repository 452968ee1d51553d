/*
 * assignment.c
 *	  As many pairs as the limits allow, and of such answers the best.
 *
 * Costs arrive as gains, so here more is always better.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "engine/start.h"
#include "problems/matching/assignment/assignment.h"
#include "problems/matching/assignment/proofs.h"
#include "problems/matching/blossom/blossom.h"

/* The census samples 2 n^(1 + this) pairs.  More holds larger inputs whole, and slows that scan. */
#define SAMPLE_EXPONENT 0.25

static uint32
most_partners(const MrRun *run, uint32 vertex)
{
	return Min(run->vertices.degree[vertex], run->ids.side[!mr_side_of(&run->ids, vertex)].count);
}

static int64
count_usable_units(const MrRun *run, const MrLimits *limits)
{
	int64 units = 0;

	for (uint32 v = 0; v < run->ids.count; v++)
		units += (int64) Min(mr_maximum_of(run, limits, v), most_partners(run, v));
	if (units > MR_MAX_VERTICES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too much capacity in all"),
				errhint("Lower the maximums, or solve parts of the input separately."));
	return units;
}

/* A gain as the user wrote it.  Subtracting from 0 never gives minus zero. */
static double
user_value(const MrRun *run, double gain)
{
	double value = gain / MR_WEIGHT_SCALE;

	return run->source->format.weight_role == MR_EDGE_SCORE ? value : 0 - value;
}

static void
give_answer(MrRun *run, MrEdges *pairs, double total_gain)
{
	double objective = user_value(run, total_gain);

	for (int64 i = 0; i < pairs->count; i++)
		mr_emit(run, mr_source(pairs->edge[i]), mr_target(pairs->edge[i]),
				user_value(run, pairs->weight[i]), pairs->count);
	mr_edges_free(pairs);
	mr_prove(run, run->source->format.weight_role == MR_EDGE_SCORE ? MR_MAXIMIZE : MR_MINIMIZE,
			 objective, objective);
	run->proof.guarantee = 1;
}

/* A limit beyond a vertex's partners stays just out of reach, so that it never has a price. */
static void
start_network(MrNetwork *network, MrRun *run, const MrLimits *limits)
{
	mr_network_create(network, run->budget, run->ids.side[0].count, run->ids.count);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		double beyond = most_partners(run, v) + 1;

		network->node[v].minimum = (uint32) Min(mr_minimum_of(run, limits, v), beyond);
		network->node[v].maximum = (uint32) Min(mr_maximum_of(run, limits, v), beyond);
	}
	mr_free(run->vertices.value);
	run->vertices.value = NULL;
	mr_network_start_prices(network, (MrGainRange){run->totals.lightest, run->totals.heaviest},
							true, MR_MAX_LIMBS);
}

static void
assign_two_sides(MrRun *run, const MrLimits *limits)
{
	int64 units = count_usable_units(run, limits);
	MrBipartiteSolver solver = {.run = run};
	MrEdges pairs;
	double total;

	mr_settle_budget(run, MR_CAPACITY_FLOOR * units);
	start_network(&solver.network, run, limits);

	/* The answer waits beside the kernel while its certificate is found. */
	mr_start_kernel(&solver, units / 2 * (int64) (sizeof(MrEdge) + sizeof(double)));
	mr_solve_by_pricing(&solver);
	mr_require_minimums(&solver, limits);
	pairs = mr_network_chosen_edges(&solver.network);
	total = mr_network_total(&solver.network, &pairs);
	if (mr_keep_certificate)
		mr_certify_assignment(&solver, &pairs);
	mr_margins_free(&solver.margins);
	mr_network_free(&solver.network);
	give_answer(run, &pairs, total);
}

static void
pair_up_one_group(MrRun *run, const MrLimits *limits)
{
	uint8 *rule;
	MrPairing pairing;

	mr_settle_budget(run, 0);
	rule = mr_array(run->budget, uint8, run->ids.count);
	for (uint32 v = 0; v < run->ids.count; v++)
	{
		if (mr_maximum_of(run, limits, v) == 0)
			rule[v] = MR_MUST_NOT_PAIR;
		else
			rule[v] = mr_minimum_of(run, limits, v) > 0 ? MR_MUST_PAIR : MR_MAY_PAIR;
	}
	pairing = mr_blossom_pair_up(run, rule);
	if (pairing.short_vertices)
		mr_refuse_minimums(run, limits, pairing.short_vertices, pairing.short_count,
						   pairing.pairable_count);
	mr_free(rule);
	give_answer(run, &pairing.pairs, pairing.total);
}

void
mr_solve_assignment(MrRun *run, const MrLimits *limits)
{
	bool bipartite = run->source->format.bipartite;
	MrCensusPlan plan = {.order = MR_BY_HASH,
						 .is_weighted = true,
						 .scales_weights = true,
						 .floor_per_vertex = MR_ASSIGNMENT_FLOOR,
						 .lists = {limits->lists[0], bipartite ? limits->lists[1] : NULL},
						 .lists_add_vertices = true,
						 .capacity = bipartite ? Max(limits->maximum[0], limits->maximum[1]) : 0};

	mr_check_limit_arguments(limits, bipartite);
	run->base_header.sizing.mu = Max(run->mu, SAMPLE_EXPONENT);
	mr_take_census(run, &plan);
	mr_check_vertex_limits(run, limits);
	if (bipartite)
		assign_two_sides(run, limits);
	else
		pair_up_one_group(run, limits);
}
